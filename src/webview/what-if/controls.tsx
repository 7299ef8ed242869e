import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { ASSIGNORS } from '../../core/assign/assignors';
import type { Group, Round } from '../../core/group/model';
import { topicSizes } from '../../core/group/round';
import type { Scenario } from '../../core/whatif/scenario';
import { printable } from '../../core/words';
import { MemberControls } from './member-controls';
import { TopicControls } from './topic-controls';

export interface ControlProps {
  round: Round;
  scenario: Scenario;
  onChange: (scenario: Scenario) => void;
}

export function Controls({ group, ...props }: ControlProps & { group: Group }): JSX.Element {
  const { round, scenario, onChange } = props;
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
      <button class="secondary reset" disabled={Object.keys(scenario).length === 0} onClick={() => onChange({})}>
        Reset
      </button>
    </div>
  );
}
