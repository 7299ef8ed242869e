import type { JSX } from 'preact';
import { useContext, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { toMembershipTest } from '../../core/model/partitions';
import { plural, printable } from '../../core/words';
import { foldRanges } from '../../report/partitions';
import type { ChipsCell } from '../views/table';
import { Name } from './name';
import { PickerContext } from './why';

const MAX_PARTITIONS_WITHOUT_RANGES = 16;
const MAX_CHIPS_PER_TOPIC = 48;
const MAX_TOPICS = 12;

/**
 * Draws each partition as a chip: a small box with its number. A long list is folded into ranges and cut short, until
 * the user asks for all of it.
 */
export function PartitionChips({
  partitions: topics,
  highlight: kind,
  highlighted,
  hidesTopic,
}: ChipsCell): JSX.Element {
  const [isExpanded, setExpanded] = useState(false);
  const box = useRef<HTMLDivElement>(null);
  // The button that expands the list disappears, so the focus moves to the list.
  useLayoutEffect(() => void (isExpanded && box.current?.focus({ preventScroll: true })), [isExpanded]);
  const picker = useContext(PickerContext);
  const isHighlighted = toMembershipTest(highlighted);
  const showAll = (text: string): JSX.Element => (
    <button class="link" onClick={() => setExpanded(true)}>
      {text}
    </button>
  );

  const chip = (topic: string, label: string, isFirst: boolean): JSX.Element => {
    const partition = parseInt(label);
    const highlight = isHighlighted(topic, partition) ? kind : undefined;
    const isRange = label !== String(partition);
    const attributes = {
      class: `chip ${highlight ?? ''}`,
      title: `${printable(topic)}-${label}${highlight ? `: ${highlight}` : ''}`,
    };
    const text = [highlight && <span class="unseen">{highlight} </span>, label];
    if (!picker)
      return (
        <span key={label} {...attributes}>
          {text}
        </span>
      );
    const isPicked = picker.picked?.topic === topic && picker.picked.partition === partition && !isRange;
    return (
      <button
        key={label}
        {...attributes}
        tabIndex={isFirst ? 0 : -1}
        aria-pressed={isPicked}
        onClick={() => (isRange ? setExpanded(true) : picker.onPick(isPicked ? undefined : { topic, partition }))}
      >
        {text}
      </button>
    );
  };

  return (
    <div class="partitions" ref={box} tabIndex={isExpanded ? -1 : undefined}>
      {topics.slice(0, isExpanded ? undefined : MAX_TOPICS).map(({ topic, partitions: all }, row) => {
        const isFolded = !isExpanded && all.length > MAX_PARTITIONS_WITHOUT_RANGES;
        const ranges = (wanted: boolean): string[] =>
          foldRanges(all.filter((partition) => isHighlighted(topic, partition) === wanted));
        const labels = isFolded ? [...ranges(true), ...ranges(false)] : all.map(String);
        const shown = labels
          .slice(0, isExpanded ? undefined : MAX_CHIPS_PER_TOPIC)
          .sort((a, b) => parseInt(a) - parseInt(b));
        return (
          <span key={topic} class="topic-chips">
            {!hidesTopic && (
              <span class="topic" title={printable(topic)}>
                <Name text={printable(topic)} />
              </span>
            )}
            {shown.map((label, i) => chip(topic, label, row + i === 0))}
            {shown.length < labels.length && showAll(`all ${all.length}`)}
          </span>
        );
      })}
      {!isExpanded && topics.length > MAX_TOPICS && showAll(`and ${plural(topics.length - MAX_TOPICS, 'more topic')}`)}
    </div>
  );
}
