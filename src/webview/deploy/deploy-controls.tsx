import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { MOST_MEMBERS } from '../../core/assign/input';
import { CLIENTS, nameWithReleases } from '../../core/clients/clients';
import { DEFAULT_ROLLOUT_LIMIT } from '../../core/simulate/deploy/rollout';
import type { DeploySpec } from '../../core/simulate/deploy/spec';
import { printable } from '../../core/words';
import type { DeploySummary } from '../views/deploy';
import { NumberBox } from '../what-if/number-box';
import { type BooleanLabels, booleanOptions, BooleanSelect, LabelledField, Select, type SelectOption } from './fields';
import { NewTopics } from './new-topics';
import type { DeployProps } from './props';
import { TimingControls } from './timing-controls';

const AS_NOW: SelectOption = ['', 'As now'];
const MEMBERSHIPS: BooleanLabels = ['Dynamic', 'Static'];
const EAGER = ['range', 'roundrobin', 'sticky'];
/** Each assignor alone, and then each pair. Members offer a pair while the group switches from one to the other. */
const ASSIGNOR_LISTS = [...EAGER, 'cooperative-sticky']
  .flatMap((first, _, all) => [
    first,
    ...all.filter((second) => second !== first).map((second) => `${first}, ${second}`),
  ])
  .sort((a, b) => Number(a.includes(',')) - Number(b.includes(',')));

export function DeployControls({ deploy, ...props }: DeployProps & { deploy?: DeploySummary }): JSX.Element {
  const { group, spec, onChange } = props;
  const set = (changes: DeploySpec): void => onChange({ ...spec, ...changes });
  const presentList = (spec.assignors ?? deploy?.present.assignors ?? [group.protocol ?? '']).join(', ');
  const lists = useMemo(
    () => [...new Set([presentList, ...ASSIGNOR_LISTS])].map((list): SelectOption => [list, printable(list)]),
    [presentList],
  );
  const clients = CLIENTS.map((client): SelectOption => [client.name, nameWithReleases(client)]);
  const consumers = spec.consumers ?? group.members.length / group.replicas;
  const wasStatic = spec.static ?? deploy?.present.isStatic ?? false;
  const keepsIds = wasStatic && (spec.newStatic ?? true);
  const limitField = (label: 'maxSurge' | 'maxUnavailable', defaultValue = DEFAULT_ROLLOUT_LIMIT): JSX.Element => (
    <LabelledField label={label}>
      <input
        type="text"
        aria-label={label}
        placeholder={defaultValue}
        value={spec[label] ?? ''}
        onInput={({ currentTarget }) => set({ [label]: currentTarget.value || undefined })}
      />
    </LabelledField>
  );
  return (
    <div class="controls deploy-controls">
      <fieldset>
        <legend>Rollout</legend>
        <LabelledField label="Replicas">
          <NumberBox
            label="Replicas"
            value={spec.replicas ?? deploy?.rollout.replicas ?? group.replicas}
            max={MOST_MEMBERS}
            onChange={(replicas) => set({ replicas })}
          />
        </LabelledField>
        <LabelledField label="Consumers in each">
          <NumberBox
            label="Consumers in each"
            value={consumers}
            max={MOST_MEMBERS}
            onChange={(count) => set({ consumers: count })}
          />
        </LabelledField>
        {keepsIds && (
          <BooleanSelect
            label="They return"
            labels={['Once started', 'After their sessions end']}
            value={!!spec.late}
            onChange={(late) => set({ late })}
          />
        )}
        <BooleanSelect
          label="Strategy"
          labels={['RollingUpdate', 'Recreate']}
          value={!!spec.recreate}
          onChange={(recreate) => set({ recreate, maxSurge: undefined, maxUnavailable: undefined })}
        />
        {!keepsIds && !spec.recreate && limitField('maxSurge')}
        {!spec.recreate && limitField('maxUnavailable', keepsIds ? '1' : undefined)}
      </fieldset>
      <TimingControls spec={spec} clock={deploy?.clock} onChange={set} />
      <fieldset>
        <legend>New version</legend>
        <Select
          label="Assignors"
          version="New"
          value={spec.newAssignors?.join(', ') ?? ''}
          options={[AS_NOW, ...lists]}
          onChange={(list) => set({ newAssignors: list ? list.split(', ') : undefined })}
        />
        <Select
          label="Client"
          version="New"
          value={spec.newClient ?? ''}
          options={[AS_NOW, ...clients]}
          onChange={(client) => set({ newClient: client || undefined })}
        />
        <Select
          label="Membership"
          version="New"
          value={String(spec.newStatic ?? '')}
          options={[AS_NOW, ...booleanOptions(MEMBERSHIPS)]}
          onChange={(text) => set({ newStatic: text ? text === 'true' : undefined, newConsumers: undefined })}
        />
        {!keepsIds && (
          <LabelledField label="Consumers in each">
            <NumberBox
              label="New consumers in each"
              value={spec.newConsumers ?? consumers}
              max={MOST_MEMBERS}
              onChange={(newConsumers) => set({ newConsumers })}
            />
          </LabelledField>
        )}
        <span>Topics</span>
        <NewTopics {...props} />
      </fieldset>
      <fieldset>
        <legend>Present version</legend>
        <Select
          label="Assignors"
          version="Present"
          value={presentList}
          options={lists}
          onChange={(list) => set({ assignors: list.split(', ') })}
        />
        <Select
          label="Client"
          version="Present"
          value={spec.leader ?? deploy?.present.client ?? CLIENTS[0].name}
          options={clients}
          onChange={(leader) => set({ leader })}
        />
        <BooleanSelect
          label="Membership"
          version="Present"
          labels={MEMBERSHIPS}
          value={wasStatic}
          onChange={(isStatic) => set({ static: isStatic, newConsumers: undefined })}
        />
      </fieldset>
      <button class="secondary reset" onClick={() => onChange({})}>
        Reset
      </button>
    </div>
  );
}
