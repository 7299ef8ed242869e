import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { type Kind, KINDS } from '../../core/decode/decode-bytes';
import type { ExplainedGroup } from '../../messages/messages';
import { post, useHostMessages, useStoredState } from '../host';
import { AnnotatedBytes } from '../parts/annotated-bytes';
import { Notice, AnswerPlaceholder } from '../parts/notice';
import type { DecodedSequence } from '../views/decoding';
import { useAnswer } from '../worker/use-answer';
import { LogLinesExplanation } from './explanation';

/** Sticky user data v1: partitions 0 and 2 of `orders`, at generation 7. */
const EXAMPLE = '00000001 0006 6f7264657273 00000002 00000000 00000002 00000007';

/** The host starts a thread to read log lines, so the page waits for a pause in the typing. */
const TYPING_PAUSE_MS = 150;

export function Decoder(): JSX.Element {
  const [text, setText] = useStoredState('text', '');
  const [kind, setKind] = useStoredState<Kind | undefined>('kind', undefined);
  const box = useRef<HTMLTextAreaElement>(null);
  useEffect(() => box.current?.focus(), []);
  const [groups, setGroups] = useState<ExplainedGroup[]>([]);
  const lastRequest = useRef(0);
  useEffect(() => {
    const request = ++lastRequest.current;
    const timer = setTimeout(() => post({ type: 'explain-lines', request, text }), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [text]);
  useHostMessages((message) => {
    if (message.type === 'explanation' && message.request === lastRequest.current) setGroups(message.groups);
    if (message.type !== 'decode') return;
    setText(message.text);
    setKind(undefined);
  });
  const { value: decoded, failure, isCurrent } = useAnswer('decoderOutput', { text, kind });
  // Most log lines hold no bytes, and that is no error once the lines have been explained.
  const isLog = groups.length > 0;
  const hidesBytes = isLog && !!decoded?.sequences.every((each) => each.failure && each.interpretations.length === 0);
  const notice = isLog && decoded?.notice?.kind === 'error' ? undefined : decoded?.notice;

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
        aria-label="Bytes or log lines"
        placeholder="Log lines, user data, a subscription, an assignment or a JoinGroup frame"
        rows={4}
        spellcheck={false}
        value={text}
        onInput={({ currentTarget }) => setText(currentTarget.value)}
      />
      <div aria-busy={!isCurrent}>
        {isLog && <LogLinesExplanation groups={groups} />}
        {!decoded && <AnswerPlaceholder failure={failure} />}
        {!hidesBytes && decoded?.sequences.map((each, i) => <DecodedSequenceView key={i} {...each} />)}
        {notice && (
          <Notice kind={notice.kind}>
            {notice.text}{' '}
            {decoded?.sequences.length === 0 && (
              <button class="link" onClick={() => setText(EXAMPLE)}>
                Try an example
              </button>
            )}
          </Notice>
        )}
      </div>
    </main>
  );
}

function DecodedSequenceView({ notation, failure, interpretations }: DecodedSequence): JSX.Element {
  return (
    <>
      {failure && <Notice kind="error">{failure}</Notice>}
      {interpretations.length > 1 && (
        <Notice kind="info">
          These bytes can be read in {interpretations.length} ways. Where they came from decides which is right.
        </Notice>
      )}
      {interpretations.map((each) => (
        <AnnotatedBytes key={each.title} annotated={each} remark={notation} showsFaults={!failure} />
      ))}
    </>
  );
}
