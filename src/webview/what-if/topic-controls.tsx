import type { JSX } from 'preact';
import { MOST_PARTITIONS } from '../../core/assign/input';
import type { TopicSize } from '../../core/group/round';
import { subscriptionsIn } from '../../core/whatif/scenario';
import { plural, printable } from '../../core/words';
import { Icon } from '../parts/icon';
import { Name } from '../parts/name';
import { AddTopic, NEW_TOPIC_PARTITIONS } from './add-topic';
import type { ControlProps } from './controls';
import { NumberBox } from './number-box';

export function TopicControls({
  round,
  scenario,
  onChange,
  topics,
  sizes,
}: ControlProps & { topics: string[]; sizes: TopicSize[] }): JSX.Element {
  const given = new Map(scenario.partitionCounts);
  const now = new Map(sizes.map((size) => [size.topic, size]));

  const addTopic = (name: string): void => {
    const subscriptions = [...subscriptionsIn(round, scenario)].map(([id, old]): [string, string[]] => [
      id,
      [...old, name],
    ]);
    onChange({ ...scenario, subscriptions, partitionCounts: [...given, [name, NEW_TOPIC_PARTITIONS]] });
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
      <AddTopic topics={topics} placeholder="New topic, read by all" onAdd={addTopic} />
    </fieldset>
  );
}
