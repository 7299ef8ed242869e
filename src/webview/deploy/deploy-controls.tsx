import type { ComponentChildren, JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { MOST_MEMBERS } from '../../core/assign/input';
import { LEADERS } from '../../core/assign/leaders';
import { DEFAULT_FENCEPOST } from '../../core/deploy/rollout';
import type { DeploySpec } from '../../core/deploy/spec';
import { printable } from '../../core/words';
import type { DeployView } from '../views/deploy';
import type { Outline } from '../views/outline';
import { NumberBox } from '../what-if/number-box';
import { NewTopics } from './new-topics';

export interface DeployProps {
  outline: Outline;
  spec: DeploySpec;
  onChange: (spec: DeploySpec) => void;
}

const EAGER = ['range', 'roundrobin', 'sticky'];
/** Each alone, and the lists by way of which a group gets from one to another. */
const ASSIGNOR_LISTS = [...EAGER, 'cooperative-sticky']
  .flatMap((first, _, all) => [
    first,
    ...all.filter((second) => second !== first).map((second) => `${first}, ${second}`),
  ])
  .sort((a, b) => Number(a.includes(',')) - Number(b.includes(',')));

export function DeployControls({ deploy, ...props }: DeployProps & { deploy?: DeployView }): JSX.Element {
  const { outline, spec, onChange } = props;
  const set = (changes: DeploySpec): void => onChange({ ...spec, ...changes });
  const presentList = (spec.assignors ?? deploy?.present.assignors ?? [outline.protocol ?? '']).join(', ');
  const lists = useMemo(
    () => [...new Set([presentList, ...ASSIGNOR_LISTS])].map((list): Choice => [list, printable(list)]),
    [presentList],
  );
  const clients = LEADERS.map(({ name, label }): Choice => [name, label]);
  const memberships: Choice[] = [
    ['false', 'Dynamic'],
    ['true', 'Static'],
  ];
  const consumers = spec.consumers ?? outline.members.length / outline.replicas;
  const wasStatic = spec.static ?? deploy?.present.isStatic ?? false;
  const keepsIds = wasStatic && (spec.newStatic ?? true);
  const isInPlace = keepsIds && !spec.late;
  const fencepost = (label: 'maxSurge' | 'maxUnavailable', usual = DEFAULT_FENCEPOST): JSX.Element => (
    <Row label={label}>
      <input
        type="text"
        aria-label={label}
        placeholder={usual}
        value={spec[label] ?? ''}
        onInput={({ currentTarget }) => set({ [label]: currentTarget.value || undefined })}
      />
    </Row>
  );
  return (
    <div class="controls deploy-controls">
      <fieldset>
        <legend>Rollout</legend>
        <Row label="Replicas">
          <NumberBox
            label="Replicas"
            value={spec.replicas ?? deploy?.rollout.replicas ?? outline.replicas}
            most={MOST_MEMBERS}
            onChange={(replicas) => set({ replicas })}
          />
        </Row>
        <Row label="Consumers in each">
          <NumberBox
            label="Consumers in each"
            value={consumers}
            most={MOST_MEMBERS}
            onChange={(count) => set({ consumers: count })}
          />
        </Row>
        {keepsIds && !spec.recreate && (
          <Select
            label="They return"
            value={String(!!spec.late)}
            choices={[
              ['false', 'In time'],
              ['true', 'After their sessions end'],
            ]}
            onChange={(late) => set({ late: late === 'true' })}
          />
        )}
        <Select
          label="Strategy"
          value={String(!!spec.recreate)}
          choices={[
            ['false', 'RollingUpdate'],
            ['true', 'Recreate'],
          ]}
          onChange={(recreate) =>
            set({ recreate: recreate === 'true', maxSurge: undefined, maxUnavailable: undefined })
          }
        />
        {!keepsIds && !spec.recreate && fencepost('maxSurge')}
        {!isInPlace && !spec.recreate && fencepost('maxUnavailable', keepsIds ? '1' : undefined)}
      </fieldset>
      <fieldset>
        <legend>New version</legend>
        <Select
          label="Assignors"
          of="New"
          value={spec.newAssignors?.join(', ') ?? ''}
          choices={[AS_NOW, ...lists]}
          onChange={(list) => set({ newAssignors: list ? list.split(', ') : undefined })}
        />
        <Select
          label="Client"
          of="New"
          value={spec.newClient ?? ''}
          choices={[AS_NOW, ...clients]}
          onChange={(client) => set({ newClient: client || undefined })}
        />
        <Select
          label="Membership"
          of="New"
          value={String(spec.newStatic ?? '')}
          choices={[AS_NOW, ...memberships]}
          onChange={(is) => set({ newStatic: is ? is === 'true' : undefined, newConsumers: undefined })}
        />
        {!keepsIds && (
          <Row label="Consumers in each">
            <NumberBox
              label="New consumers in each"
              value={spec.newConsumers ?? consumers}
              most={MOST_MEMBERS}
              onChange={(newConsumers) => set({ newConsumers })}
            />
          </Row>
        )}
        <span>Topics</span>
        <NewTopics {...props} />
      </fieldset>
      <fieldset>
        <legend>Present version</legend>
        <Select
          label="Assignors"
          of="Present"
          value={presentList}
          choices={lists}
          onChange={(list) => set({ assignors: list.split(', ') })}
        />
        <Select
          label="Client"
          of="Present"
          value={spec.leader ?? deploy?.present.client ?? LEADERS[0].name}
          choices={clients}
          onChange={(leader) => set({ leader })}
        />
        <Select
          label="Membership"
          of="Present"
          value={String(wasStatic)}
          choices={memberships}
          onChange={(is) => set({ static: is === 'true', newConsumers: undefined })}
        />
      </fieldset>
      <button class="secondary reset" onClick={() => onChange({})}>
        Reset
      </button>
    </div>
  );
}

type Choice = [value: string, text: string];

const AS_NOW: Choice = ['', 'As now'];

function Row({ label, children }: { label: string; children: ComponentChildren }): JSX.Element {
  return (
    <div class="control">
      <span>{label}</span>
      {children}
    </div>
  );
}

function Select({
  label,
  of,
  value,
  choices,
  onChange,
}: {
  label: string;
  of?: string;
  value: string;
  choices: Choice[];
  onChange: (value: string) => void;
}): JSX.Element {
  return (
    <Row label={label}>
      <select
        aria-label={of ? `${of} ${label.toLowerCase()}` : label}
        value={value}
        onChange={({ currentTarget }) => onChange(currentTarget.value)}
      >
        {choices.map(([each, text]) => (
          <option key={each} value={each}>
            {text}
          </option>
        ))}
      </select>
    </Row>
  );
}
