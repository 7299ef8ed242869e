import type { JSX } from 'preact';
import { useEffect, useMemo, useRef } from 'preact/hooks';
import { type Kind, KINDS } from '../../core/decode/decode-bytes';
import { type Decoding, decodeText, explainFailure, isWhole } from '../../core/decode/decode-text';
import { ExplainedError } from '../../core/decode/error-lines';
import { messageOf } from '../../core/errors';
import { plural } from '../../core/words';
import { useHostMessages, useKept } from '../host';
import { AnnotatedBytes } from '../parts/annotated-bytes';
import { Notice } from '../parts/notice';

/** Sticky user data v1: partitions 0 and 2 of `orders`, at generation 7. */
const EXAMPLE = '00000001 0006 6f7264657273 00000002 00000000 00000002 00000007';

const MOST_SHOWN = 20;

export function Decoder(): JSX.Element {
  const [text, setText] = useKept('text', '');
  const [kind, setKind] = useKept<Kind | undefined>('kind', undefined);
  const box = useRef<HTMLTextAreaElement>(null);
  useEffect(() => box.current?.focus(), []);
  useHostMessages((message) => {
    if (message.type !== 'decode') return;
    setText(message.text);
    setKind(undefined);
  });
  const result = useMemo(() => {
    try {
      return decodeText(text, kind);
    } catch (error) {
      return { message: messageOf(error), isAnswer: error instanceof ExplainedError || text.trim() === '' };
    }
  }, [text, kind]);

  return (
    <main class="decoder">
      <header>
        <h1>Decoder</h1>
        <label class="actions">
          Read as
          <select
            value={kind ?? ''}
            onChange={({ currentTarget }) => setKind(KINDS.find((each) => each === currentTarget.value))}
          >
            <option value="">whatever fits</option>
            {KINDS.map((each) => (
              <option key={each}>{each}</option>
            ))}
          </select>
        </label>
      </header>
      <textarea
        ref={box}
        aria-label="Bytes"
        placeholder="User data, a subscription, an assignment or a JoinGroup frame"
        rows={4}
        spellcheck={false}
        value={text}
        onInput={({ currentTarget }) => setText(currentTarget.value)}
      />
      {'message' in result ? (
        <Notice kind={result.isAnswer ? 'info' : 'error'}>
          {result.message}{' '}
          <button class="link" onClick={() => setText(EXAMPLE)}>
            Try an example
          </button>
        </Notice>
      ) : (
        <>
          {result.slice(0, MOST_SHOWN).map((decoding, i) => (
            <Readings key={i} decoding={decoding} />
          ))}
          {result.length > MOST_SHOWN && (
            <Notice kind="info">
              Only the first {MOST_SHOWN} of {result.length} are shown. Select fewer, or open the text as a capture.
            </Notice>
          )}
        </>
      )}
    </main>
  );
}

function Readings({ decoding }: { decoding: Decoding }): JSX.Element {
  const { bytes, spelling, readings } = decoding;
  const isReadable = isWhole(decoding);
  return (
    <>
      {!isReadable && <Notice kind="error">{explainFailure(decoding)}</Notice>}
      {readings.length > 1 && (
        <Notice kind="info">
          These bytes fit {readings.length} readings. Where they came from decides which is right.
        </Notice>
      )}
      {readings.map((reading) => (
        <section key={reading.title} class="reading">
          <h2>
            {isReadable ? reading.title : `what was read, as ${reading.title}`}
            <span class="muted">
              {plural(bytes.length, 'byte')} · {spelling}
            </span>
          </h2>
          <AnnotatedBytes bytes={bytes} reading={reading} saysWhy={isReadable} />
        </section>
      ))}
    </>
  );
}
