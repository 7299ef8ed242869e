import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { toHex } from '../../core/bytes';
import { describeFault, type Field } from '../../core/protocol/reader';
import { plural } from '../../core/words';
import type { Annotated } from '../views/annotated';
import { Notice } from './notice';
import { moveFocus } from './move-focus';

const PAGE = 256;
const ROW = 16;

interface Props {
  reading: Annotated;
  /** How the bytes came to be. */
  remark?: string | false;
  /** False where the faults are already explained. */
  saysWhy?: boolean;
}

/** Fields beside their bytes. Pointing at either lights the other. */
export function AnnotatedBytes({ reading, remark, saysWhy = true }: Props): JSX.Element {
  const { bytes, size, title } = reading;
  const [lit, setLit] = useState(-1);
  const [limit, setLimit] = useState(PAGE);
  const shown = bytes.subarray(0, limit);
  const fields = reading.fields.filter(({ start }) => start <= limit);
  const fieldAt = useMemo(() => innermostFields(shown.length, fields), [reading, limit]);
  const faulty = new Set(reading.faults.map(({ offset }) => offset));
  const litField = lit < 0 ? undefined : fields.at(lit);

  const classOf = (at: number): string =>
    [
      fieldAt[at] < 0 ? 'unread' : `tone-${fieldAt[at] % 2}`,
      fieldAt[at] !== fieldAt[at - 1] && 'first',
      litField && at >= litField.start && at < litField.end && 'lit',
      faulty.has(at) && 'fault',
    ]
      .filter(Boolean)
      .join(' ');

  return (
    <section class="reading">
      <h2>
        {saysWhy ? title : `what was read, as ${title}`}
        <span class="muted">{[plural(size, 'byte'), remark].filter(Boolean).join(' · ')}</span>
      </h2>
      {saysWhy &&
        reading.faults.map((fault, i) => (
          <Notice key={i} kind="warning">
            Reading stops at {describeFault(fault)}.
          </Notice>
        ))}
      <div class="annotated" onMouseLeave={() => setLit(-1)}>
        <ul class="fields" aria-label="Fields" onKeyDown={moveFocus}>
          {fields.map(({ name, value, depth, start, end }, i) => (
            <li
              key={i}
              class={i === lit ? 'lit' : ''}
              tabIndex={i === Math.max(lit, 0) ? 0 : -1}
              title={`Bytes ${start} to ${end - 1}`}
              onMouseEnter={() => setLit(i)}
              onFocus={() => setLit(i)}
            >
              <span class="name" style={{ paddingLeft: `${depth}em` }}>
                {name}
              </span>
              <span class="value">{value}</span>
            </li>
          ))}
        </ul>
        <div class="hex" tabIndex={0} role="img" aria-label={`${bytes.length} bytes in hex`}>
          {Array.from({ length: Math.ceil(shown.length / ROW) }, (_, row) => (
            <div key={row}>
              <span class="offset">{row * ROW}</span>
              {Array.from(shown.subarray(row * ROW, (row + 1) * ROW), (byte, i) => (
                <span key={i} class={classOf(row * ROW + i)} onMouseEnter={() => setLit(fieldAt[row * ROW + i])}>
                  {toHex(Uint8Array.of(byte))}
                </span>
              ))}
            </div>
          ))}
        </div>
      </div>
      {bytes.length > limit && (
        <button class="link" onClick={() => setLimit(4 * limit)}>
          Show more than {limit.toLocaleString('en-US')} bytes
        </button>
      )}
      {size > bytes.length && limit >= bytes.length && (
        <p class="muted">The rest is too long to show. The command line’s decode shows it all.</p>
      )}
    </section>
  );
}

/** By offset: the index of the deepest field there, or -1. Children come after their parents, so they paint over them. */
function innermostFields(length: number, fields: Field[]): Int32Array {
  const indexes = new Int32Array(length).fill(-1);
  fields.forEach(({ start, end }, i) => indexes.fill(i, start, end));
  return indexes;
}
