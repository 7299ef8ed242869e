import type { JSX } from 'preact';
import type { ExplainedGroup } from '../../messages/messages';
import { FindingCard } from '../group/finding-card';
import { post } from '../host';
import { Notice } from '../parts/notice';

/** What pasted log lines say. */
export function LogLinesExplanation({ groups }: { groups: ExplainedGroup[] }): JSX.Element {
  return (
    <section class="explanation">
      {groups.map(({ name, headline, findings, events }, i) => (
        <div key={i}>
          <h2>
            {name} <span class="muted">{headline}</span>
          </h2>
          {findings.map((finding) => (
            <FindingCard
              key={finding.title}
              finding={{ ...finding, where: null, isPast: false, isShownInFull: true }}
              isSelected={false}
            />
          ))}
          {findings.length === 0 && <Notice kind="info">These lines name no fault.</Notice>}
          <ul class="muted">
            {events.map((event, j) => (
              <li key={j}>{event}</li>
            ))}
          </ul>
        </div>
      ))}
      <button class="link why" onClick={() => post({ type: 'open-lines' })}>
        Open these lines as a capture
      </button>
    </section>
  );
}
