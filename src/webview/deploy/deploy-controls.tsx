import type { JSX } from 'preact';
import { MOST_MEMBERS } from '../../core/assign/input';
import { BROKER_ASSIGNORS } from '../../core/assign/targets/broker-assignors';
import { CLIENTS, nameWithReleases } from '../../core/clients/clients';
import { DEFAULT_ROLLOUT_LIMIT } from '../../core/simulate/deploy/rollout';
import type { DeploySpec, GroupProtocolName } from '../../core/simulate/deploy/spec';
import { printable } from '../../core/words';
import type { DeploySummary } from '../views/deploy';
import { NumberBox } from '../what-if/number-box';
import { type BooleanLabels, booleanOptions, BooleanSelect, LabelledField, Select, type SelectOption } from './fields';
import { NewTopics } from './new-topics';
import type { DeployProps } from './props';
import { TimingControls } from './timing-controls';

const AS_NOW: SelectOption = ['', 'As now'];
const PROTOCOLS: SelectOption[] = [
  ['classic', 'Classic'],
  ['consumer', 'KIP-848'],
];
const MEMBERSHIPS: BooleanLabels = ['Dynamic', 'Static'];
const EAGER = ['range', 'roundrobin', 'sticky'];
/** Each assignor alone, and then each pair. Members offer a pair while the group switches from one to the other. */
const ASSIGNOR_LISTS = [...EAGER, 'cooperative-sticky']
  .flatMap((first, _, all) => [
    first,
    ...all.filter((second) => second !== first).map((second) => `${first}, ${second}`),
  ])
  .sort((a, b) => Number(a.includes(',')) - Number(b.includes(',')));

export function DeployControls({
  deploy,
  onReset,
  ...props
}: DeployProps & { deploy?: DeploySummary; onReset: () => void }): JSX.Element {
  const { group, spec, onChange } = props;
  const set = (changes: DeploySpec): void => onChange({ ...spec, ...changes });
  const presentList = (spec.assignors ?? deploy?.present.assignors ?? [group.protocol ?? '']).join(', ');
  const protocol = spec.protocol ?? deploy?.present.protocol ?? (group.isKip848 ? 'consumer' : 'classic');
  const newProtocol = spec.newProtocol ?? protocol;
  const listsFor = (used: GroupProtocolName): SelectOption[] => {
    const lists = [
      ...(used === protocol ? [presentList] : []),
      ...(used === 'consumer' ? BROKER_ASSIGNORS : ASSIGNOR_LISTS),
    ];
    return [...new Set(lists)].map((list) => [list, printable(list)]);
  };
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
          label="Protocol"
          version="New"
          value={spec.newProtocol ?? ''}
          options={[AS_NOW, ...PROTOCOLS]}
          onChange={(name) => set({ newProtocol: (name as GroupProtocolName) || undefined, newAssignors: undefined })}
        />
        <Select
          label="Assignors"
          version="New"
          value={spec.newAssignors?.join(', ') ?? ''}
          options={[newProtocol === protocol ? AS_NOW : ['', 'The default'], ...listsFor(newProtocol)]}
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
          label="Protocol"
          version="Present"
          value={protocol}
          options={PROTOCOLS}
          onChange={(name) =>
            set({ protocol: name as GroupProtocolName, assignors: undefined, newAssignors: undefined })
          }
        />
        <Select
          label="Assignors"
          version="Present"
          value={presentList}
          options={listsFor(protocol)}
          onChange={(list) => set({ protocol, assignors: list.split(', ') })}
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
      <button class="secondary reset" onClick={onReset}>
        Reset
      </button>
    </div>
  );
}
