import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { MOST_PARTITIONS } from '../../core/assign/input';
import type { TopicSize } from '../../core/group/round';
import { isLegalTopic } from '../../core/protocol/topics';
import { subscriptionsIn } from '../../core/whatif/scenario';
import { plural, printable } from '../../core/words';
import { Icon } from '../parts/icon';
import { Name } from '../parts/name';
import type { ControlProps } from './controls';
import { NumberBox } from './number-box';

const NEW_TOPIC_PARTITIONS = 3;

export function TopicControls({
  round,
  scenario,
  onChange,
  topics,
  sizes,
}: ControlProps & { topics: string[]; sizes: TopicSize[] }): JSX.Element {
  const [name, setName] = useState('');
  const given = new Map(scenario.partitionCounts);
  const now = new Map(sizes.map((size) => [size.topic, size]));
  const problem = topics.includes(name)
    ? 'That topic is listed already.'
    : name && !isLegalTopic(name)
      ? 'Use letters, digits, dots, dashes and underscores.'
      : '';

  const addTopic = (): void => {
    if (!name || problem) return;
    const subscriptions = [...subscriptionsIn(round, scenario)].map(([id, old]): [string, string[]] => [
      id,
      [...old, name],
    ]);
    onChange({ ...scenario, subscriptions, partitionCounts: [...given, [name, NEW_TOPIC_PARTITIONS]] });
    setName('');
  };

  return (
    <fieldset>
      <legend>
        Partitions <span class="muted">{plural(topics.length, 'topic')}</span>
      </legend>
      <ul>
        {topics.map((topic) => (
          <li key={topic} class="control">
            <span title={printable(topic)}>
              <Name text={printable(topic)} />
              {now.get(topic)?.isAssumed && !given.has(topic) && (
                <Icon name="question" label="Assumed from the highest partition seen" />
              )}
            </span>
            <NumberBox
              label={`Partitions of ${printable(topic)}`}
              value={given.get(topic) ?? now.get(topic)?.count ?? 0}
              most={MOST_PARTITIONS}
              onChange={(count) => onChange({ ...scenario, partitionCounts: [...new Map(given).set(topic, count)] })}
            />
          </li>
        ))}
      </ul>
      <div class="control">
        <input
          type="text"
          aria-label="New topic"
          placeholder="New topic, read by all"
          value={name}
          aria-invalid={!!problem}
          onInput={({ currentTarget }) => setName(currentTarget.value.trim())}
          onKeyDown={({ key }) => key === 'Enter' && addTopic()}
        />
        <button class="secondary" disabled={!name || !!problem} onClick={addTopic}>
          Add
        </button>
      </div>
      {problem && <p role="alert">{problem}</p>}
    </fieldset>
  );
}
