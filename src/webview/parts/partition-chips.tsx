import type { JSX } from 'preact';
import { membership, type Partitions, runsOf, union } from '../../core/group/partitions';
import { plural, printable } from '../../core/words';

/** Partitions to set apart. The mark is a class, and a word for those who cannot see it. */
export interface Marked {
  mark: 'gained' | 'lost' | 'flagged';
  partitions: Partitions;
}

interface Props {
  partitions: Partitions | null;
  marked?: Marked;
  /** The topic is named elsewhere, such as in a column's heading. */
  isBare?: boolean;
}

const MOST_UNFOLDED = 16;
const MOST_CHIPS = 48;
const MOST_TOPICS = 12;

export function PartitionChips({ partitions, marked, isBare }: Props): JSX.Element {
  const topics = union([partitions ?? []]);
  if (topics.length === 0) return <span class="muted">{partitions ? (isBare ? '–' : 'none') : 'unknown'}</span>;
  const isMarked = membership(marked?.partitions ?? []);
  return (
    <div class="partitions">
      {topics.slice(0, MOST_TOPICS).map(({ topic, partitions: all }) => {
        const chips = [true, false].flatMap((wanted) => {
          const some = all.filter((partition) => isMarked(topic, partition) === wanted);
          const labels = all.length > MOST_UNFOLDED ? runsOf(some) : some.map(String);
          return labels.map((label) => ({ label, mark: wanted ? marked?.mark : undefined }));
        });
        const shown = chips.slice(0, MOST_CHIPS).sort((a, b) => parseInt(a.label) - parseInt(b.label));
        return (
          <span key={topic} class="topic-chips">
            {!isBare && <span class="topic">{printable(topic)}</span>}
            {shown.map(({ label, mark }) => (
              <span
                key={label}
                class={`chip ${mark ?? ''}`}
                title={`${printable(topic)}-${label}${mark ? `: ${mark}` : ''}`}
              >
                {mark && <span class="unseen">{mark} </span>}
                {label}
              </span>
            ))}
            {chips.length > MOST_CHIPS && <span class="muted">… {all.length} in all</span>}
          </span>
        );
      })}
      {topics.length > MOST_TOPICS && (
        <span class="muted">and {plural(topics.length - MOST_TOPICS, 'more topic')}</span>
      )}
    </div>
  );
}
