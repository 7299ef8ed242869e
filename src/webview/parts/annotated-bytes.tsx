import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { toHex } from '../../core/bytes';
import { describeFault, type Field } from '../../core/protocol/reader';
import { plural } from '../../core/words';
import type { AnnotatedValue } from '../views/annotated';
import { Notice } from './notice';
import { moveFocus } from './move-focus';

const BYTES_SHOWN_AT_FIRST = 256;
const BYTES_PER_ROW = 16;

interface Props {
  annotated: AnnotatedValue;
  /** Where the bytes came from, such as the notation in which they were pasted. */
  remark?: string | false;
  /** False if the page already explains the faults elsewhere. */
  showsFaults?: boolean;
}

/** Shows fields beside their bytes. Pointing at a field highlights its bytes, and the other way round. */
export function AnnotatedBytes({ annotated, remark, showsFaults = true }: Props): JSX.Element {
  const { bytes, size, title } = annotated;
  const [activeIndex, setActiveIndex] = useState(-1);
  const [limit, setLimit] = useState(BYTES_SHOWN_AT_FIRST);
  const shown = bytes.subarray(0, limit);
  const fields = annotated.fields.filter(({ start }) => start <= limit);
  const fieldAt = useMemo(() => innermostFields(shown.length, fields), [annotated, limit]);
  const faulty = new Set(annotated.faults.map(({ offset }) => offset));
  const activeField = activeIndex < 0 ? undefined : fields.at(activeIndex);

  const classOf = (at: number): string =>
    [
      fieldAt[at] < 0 ? 'unread' : `tone-${fieldAt[at] % 2}`,
      fieldAt[at] !== fieldAt[at - 1] && 'first',
      activeField && at >= activeField.start && at < activeField.end && 'active',
      faulty.has(at) && 'fault',
    ]
      .filter(Boolean)
      .join(' ');

  return (
    <section class="reading">
      <h2>
        {showsFaults ? title : `what was read, as ${title}`}
        <span class="muted">{[plural(size, 'byte'), remark].filter(Boolean).join(' · ')}</span>
      </h2>
      {showsFaults &&
        annotated.faults.map((fault, i) => (
          <Notice key={i} kind="warning">
            Decoding stops at {describeFault(fault)}.
          </Notice>
        ))}
      <div class="annotated" onMouseLeave={() => setActiveIndex(-1)}>
        <ul class="fields" aria-label="Fields" onKeyDown={moveFocus}>
          {fields.map(({ name, value, depth, start, end }, i) => (
            <li
              key={i}
              class={i === activeIndex ? 'active' : ''}
              tabIndex={i === Math.max(activeIndex, 0) ? 0 : -1}
              title={`Bytes ${start} to ${end - 1}`}
              onMouseEnter={() => setActiveIndex(i)}
              onFocus={() => setActiveIndex(i)}
            >
              <span class="name" style={{ paddingLeft: `${depth}em` }}>
                {name}
              </span>
              <span class="value">{value}</span>
            </li>
          ))}
        </ul>
        <div class="hex" tabIndex={0} role="img" aria-label={`${bytes.length} bytes in hex`}>
          {Array.from({ length: Math.ceil(shown.length / BYTES_PER_ROW) }, (_, row) => (
            <div key={row}>
              <span class="offset">{row * BYTES_PER_ROW}</span>
              {Array.from(shown.subarray(row * BYTES_PER_ROW, (row + 1) * BYTES_PER_ROW), (byte, i) => (
                <span
                  key={i}
                  class={classOf(row * BYTES_PER_ROW + i)}
                  onMouseEnter={() => setActiveIndex(fieldAt[row * BYTES_PER_ROW + i])}
                >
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

/**
 * For each byte, the index of the innermost field that covers the byte, or -1. In `fields`, a nested field comes after
 * its parent.
 */
function innermostFields(length: number, fields: Field[]): Int32Array {
  const indexes = new Int32Array(length).fill(-1);
  fields.forEach(({ start, end }, i) => indexes.fill(i, start, end));
  return indexes;
}
