import type { JSX } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { lanesOf, type Step } from '../../core/history/lanes';
import { listOf, plural, printable } from '../../core/words';
import { Name } from '../parts/name';

interface Props {
  /** Only some columns are drawn, so a long list may make them when asked. */
  steps: { length: number; slice(from: number, to: number): Step[] };
  selected: number;
  onSelect: (index: number) => void;
}

const MOST_COLUMNS = 40;
const MOST_LANES = 60;
/** Without red, which is for a partition with two owners. */
const HUES = [210, 35, 150, 280, 180, 60, 315, 100, 245];

/** A lane for each partition and a column for each step, coloured by owner. */
export function Lanes({ steps, selected, onSelect }: Props): JSX.Element {
  const [topic, setTopic] = useState('');
  const first = Math.max(0, Math.min(selected - MOST_COLUMNS / 2, steps.length - MOST_COLUMNS));
  const { shown, lanes, owners } = useMemo(() => {
    const some = steps.slice(first, first + MOST_COLUMNS);
    return { shown: some, ...lanesOf(some) };
  }, [steps, first]);
  const topics = [...new Set(lanes.map((lane) => lane.topic))];
  const ofTopic = topics.includes(topic) ? lanes.filter((lane) => lane.topic === topic) : lanes;
  const busiest = new Set(ofTopic.toSorted((a, b) => b.runs.length - a.runs.length).slice(0, MOST_LANES));

  const box = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const [scroller, column] = [box.current, box.current?.querySelector('[aria-pressed="true"]')?.parentElement];
    scroller?.style.setProperty('--names-width', `${(scroller.querySelector('td')?.offsetWidth ?? 0) + 12}px`);
    if (scroller && column) scroller.scrollLeft = column.offsetLeft - scroller.clientWidth / 2;
  }, [selected]);

  return (
    <>
      <div class="scrolls lanes" ref={box}>
        <table aria-label="Each partition’s owner over time">
          <thead>
            <tr>
              <td />
              {shown.map(({ title, subtitle, hint }, i) => (
                <th key={first + i} scope="col">
                  <button aria-pressed={first + i === selected} title={hint} onClick={() => onSelect(first + i)}>
                    {title}
                    <small>{subtitle}</small>
                  </button>
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {ofTopic
              .filter((lane) => busiest.has(lane))
              .map((lane) => {
                const name = `${printable(lane.topic)}-${lane.partition}`;
                return (
                  <tr key={name}>
                    <th scope="row" title={name}>
                      <Name text={name} />
                    </th>
                    {lane.runs.map(({ names, length }, i) => {
                      const text = names ? listOf(names) || 'nobody' : 'unknown';
                      const hue =
                        names?.length === 1 ? { '--hue': HUES[(owners.get(names[0]) ?? 0) % HUES.length] } : undefined;
                      return (
                        <td
                          key={i}
                          colSpan={length}
                          title={text}
                          style={hue}
                          class={hue ? 'owned' : names?.length ? 'doubled' : 'muted'}
                        >
                          <Name text={text} />
                        </td>
                      );
                    })}
                  </tr>
                );
              })}
          </tbody>
        </table>
      </div>
      {lanes.length > MOST_LANES && (
        <p class="why actions">
          <select aria-label="Topic" value={topic} onChange={({ currentTarget }) => setTopic(currentTarget.value)}>
            <option value="">All topics</option>
            {topics.map((each) => (
              <option key={each} value={each}>
                {printable(each)}
              </option>
            ))}
          </select>
          {ofTopic.length > MOST_LANES && (
            <span class="muted">
              Of {plural(ofTopic.length, 'partition')}, the {MOST_LANES} that changed most.
            </span>
          )}
        </p>
      )}
    </>
  );
}
