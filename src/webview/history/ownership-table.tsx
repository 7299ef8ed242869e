import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { Name } from '../parts/name';
import type { OwnershipChart } from '../views/ownership-chart';

/** The owners' colours. Red is left out, as it marks a partition with two owners. */
const OWNER_HUES = [210, 35, 150, 280, 180, 60, 315, 100, 245];

const CLASSES_WITHOUT_SINGLE_OWNER = { none: 'muted', several: 'doubled' };

interface Props {
  chart: OwnershipChart;
  /** The position of the selected column among all rounds or steps. */
  selected: number;
  onSelect: (step: number) => void;
}

/** Draws a chart: a row for each partition and a column for each round or step, coloured by owner. */
export function OwnershipTable({ chart: { first, headings, rows, note }, selected, onSelect }: Props): JSX.Element {
  const box = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const scroller = box.current;
    const column = scroller?.querySelector('[aria-pressed="true"]')?.parentElement;
    scroller?.style.setProperty('--names-width', `${(scroller.querySelector('td')?.offsetWidth ?? 0) + 12}px`);
    if (scroller && column) scroller.scrollLeft = column.offsetLeft - scroller.clientWidth / 2;
  }, [selected, first, rows.length > 0]);

  return (
    <>
      {note && <p class="why muted">{note}</p>}
      {rows.length > 0 && (
        <div class="scrolls ownership" ref={box}>
          <table aria-label="Each partition’s owner over time">
            <thead>
              <tr>
                <td />
                {headings.map(({ title, subtitle, hint }, i) => (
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
              {rows.map(({ name, spans }) => (
                <tr key={name}>
                  <th scope="row" title={name}>
                    <Name text={name} />
                  </th>
                  {spans.map(({ text, length, owner }, i) => (
                    <td
                      key={i}
                      colSpan={length}
                      title={text}
                      style={typeof owner === 'number' ? { '--hue': OWNER_HUES[owner % OWNER_HUES.length] } : undefined}
                      class={typeof owner === 'number' ? 'owned' : CLASSES_WITHOUT_SINGLE_OWNER[owner]}
                    >
                      <Name text={text} />
                    </td>
                  ))}
                </tr>
              ))}
            </tbody>
          </table>
        </div>
      )}
    </>
  );
}
