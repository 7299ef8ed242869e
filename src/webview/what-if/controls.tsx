import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { ASSIGNORS } from '../../core/assign/assignors';
import { LEADERS } from '../../core/assign/leaders';
import type { Group, Round } from '../../core/group/model';
import { topicSizes } from '../../core/group/round';
import { isLeftToBroker, type Scenario } from '../../core/whatif/scenario';
import type { Preview } from '../../core/whatif/what-if';
import { printable } from '../../core/words';
import { MemberControls } from './member-controls';
import { TopicControls } from './topic-controls';

export interface ControlProps {
  group: Group;
  round: Round;
  scenario: Scenario;
  onChange: (scenario: Scenario) => void;
}

export function Controls({ preview, ...props }: ControlProps & { preview?: Preview }): JSX.Element {
  const { group, round, scenario, onChange } = props;
  const sizes = useMemo(() => topicSizes(group, round), [round]);
  const topics = [
    ...new Set([...sizes.map(({ topic }) => topic), ...(scenario.partitionCounts ?? []).map(([topic]) => topic)]),
  ];
  const own = round.protocol ?? '';
  return (
    <div class="controls">
      <MemberControls {...props} topics={topics} />
      <TopicControls {...props} topics={topics} sizes={sizes} />
      <fieldset>
        <legend>Assignor</legend>
        <select
          aria-label="Assignor"
          value={scenario.assignor ?? own}
          onChange={({ currentTarget }) => onChange({ ...scenario, assignor: currentTarget.value })}
        >
          {[...new Set([own, ...ASSIGNORS.map(({ name }) => name)])].map((name) => (
            <option key={name} value={name}>
              {printable(name)}
              {name === own ? ' (in use)' : ''}
            </option>
          ))}
        </select>
      </fieldset>
      <fieldset hidden={isLeftToBroker(round, scenario)}>
        <legend>Leader’s client</legend>
        <select
          aria-label="Leader’s client"
          value={scenario.leader ?? preview?.ownLeader}
          onChange={({ currentTarget }) => onChange({ ...scenario, leader: currentTarget.value })}
        >
          {LEADERS.map(({ name, label, isExact }) => (
            <option key={name} value={name}>
              {label}
              {name === preview?.ownLeader ? ' (detected)' : isExact ? '' : ' (approximate)'}
            </option>
          ))}
        </select>
        {preview?.trackRecord && <p class="track-record muted">{preview.trackRecord}</p>}
      </fieldset>
      <button class="secondary reset" onClick={() => onChange({})}>
        Reset
      </button>
    </div>
  );
}
