import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { MOST_WHOLE, type Range, type Row, type Sheet } from '../views/sheet';
import type { Details, Question, Value } from '../worker/questions';
import { useAnswer } from '../worker/use-answer';
import { CellView } from './cell';
import { Signs } from './icon';
import { Name } from './name';
import { Unanswered } from './notice';
import { useRange } from './use-range';

const ROW_HEIGHT = 36;

type SheetQuestion = { [Q in Question]: Value<Q> extends Sheet ? Q : never }[Question];

interface Props<Q extends SheetQuestion> {
  question: Q;
  /** All but the range. */
  details: Details<Q> extends [...infer Others, Range] ? Others : never;
  label: string;
  class?: string;
  onSelect?: (id: string) => void;
}

/** Asks a worker for the rows in view, and draws them. */
export function SheetTable<Q extends SheetQuestion>({
  question,
  details,
  label,
  onSelect,
  ...props
}: Props<Q>): JSX.Element {
  const body = useRef<HTMLTableSectionElement>(null);
  const count = useRef(0);
  const box = useRef<HTMLDivElement>(null);
  // A row that scrolls out of view would take the focus with it.
  const hadFocus = box.current?.contains(document.activeElement);
  useLayoutEffect(() => {
    if (hadFocus && document.activeElement === document.body) box.current?.focus({ preventScroll: true });
  });
  const range = useRange(body, ROW_HEIGHT, count.current);
  const { value, failure, isCurrent } = useAnswer(
    question,
    ...([...details, count.current > MOST_WHOLE ? range : [0, 40]] as Details<Q>),
  );
  const sheet: Sheet | undefined = value;
  count.current = sheet?.count ?? 0;
  if (!sheet) return <Unanswered failure={failure} />;
  const { columns, from, rows, note } = sheet;
  const isLong = sheet.count > MOST_WHOLE;
  const spacer = (size: number): JSX.Element | false =>
    size > 0 && <tr aria-hidden style={{ height: `${size * ROW_HEIGHT}px` }} />;
  return (
    <>
      {sheet.count > 0 && (
        <div ref={box} class={isLong ? 'scrolls scroller' : 'scrolls'} role="group" aria-label={label} tabIndex={0}>
          <table
            class={`map ${props.class ?? ''} ${isLong ? 'long' : ''}`}
            aria-label={label}
            aria-rowcount={sheet.count + 1}
            aria-busy={!isCurrent}
          >
            <thead>
              <tr aria-rowindex={1}>
                {columns.map(({ heading, hint, isNumber, legend }, i) =>
                  heading ? (
                    <th key={i} class={isNumber ? 'number' : ''} title={hint}>
                      {heading} {legend && <span class={`chip ${legend[0]}`}>{legend[1]}</span>}
                    </th>
                  ) : (
                    <td key={i} />
                  ),
                )}
              </tr>
            </thead>
            <tbody ref={body}>
              {spacer(from)}
              {rows.map((row, i) => (
                <tr
                  key={row.id}
                  class={row.tone}
                  aria-rowindex={from + i + 2}
                  style={isLong ? { height: `${ROW_HEIGHT}px` } : undefined}
                >
                  <RowName row={row} onSelect={onSelect} />
                  {row.cells.map((cell, column) => (
                    <td
                      key={column}
                      class={
                        columns[column + 1].isNumber ? 'number' : columns[column + 1].isAllMarked ? 'all-marked' : ''
                      }
                      data-column={columns[column + 1].heading}
                    >
                      <CellView cell={cell} />
                    </td>
                  ))}
                </tr>
              ))}
              {spacer(sheet.count - from - rows.length)}
            </tbody>
          </table>
        </div>
      )}
      {note && <p class="why muted">{note}</p>}
    </>
  );
}

function RowName({
  row: { id, name, hint, signs, badge, tone },
  onSelect,
}: {
  row: Row;
  onSelect?: (id: string) => void;
}): JSX.Element {
  return (
    <th scope="row" title={hint}>
      {onSelect ? (
        <button class="member" aria-current={tone === 'current'} onClick={() => onSelect(id)}>
          <Name text={name} />
        </button>
      ) : (
        <Name text={name} />
      )}
      <Signs signs={signs} /> {badge && <span class="badge">{badge}</span>}
    </th>
  );
}
