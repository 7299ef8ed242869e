import type { JSX } from 'preact';
import type { Code } from '../../core/diagnose/finding';
import { printable } from '../../core/words';
import { post } from '../host';
import { Icon } from '../parts/icon';
import type { FindingCardData } from '../views/overview';

interface Props {
  finding: FindingCardData;
  isSelected: boolean;
  onSelect?: () => void;
  onShowMember?: (memberId: string) => void;
}

/**
 * One finding. A finding of severity info about one round takes one line until it is selected, so that a healthy group
 * does not fill the page.
 */
export function FindingCard({ finding, isSelected, onSelect, onShowMember }: Props): JSX.Element {
  const { code, severity, title, details, effects, memberIdWithBytes, where, isPast } = finding;
  const isOpen = isSelected || finding.isShownInFull;
  return (
    <article
      class={`finding ${severity} ${isSelected ? 'selected' : ''} ${isOpen ? '' : 'brief'}`}
      data-code={code}
      onClick={onSelect}
    >
      <Icon name={severity} label={severity} />
      <div>
        {onSelect ? (
          <button class="title" aria-pressed={isSelected}>
            {isPast && <span class="muted">Past: </span>}
            {title}
          </button>
        ) : (
          <p class="title">{title}</p>
        )}
        {isOpen && details.map((detail) => <p key={detail}>{detail}</p>)}
        {isOpen && effects.length > 0 && (
          <ul class="effects">
            {effects.map((effect) => (
              <li key={effect}>
                <Icon name="arrow-small-right" /> {effect}
              </li>
            ))}
          </ul>
        )}
        {isOpen && (
          <footer>
            {memberIdWithBytes && onShowMember && (
              <button class="link" onClick={() => onShowMember(memberIdWithBytes)}>
                Show bytes
              </button>
            )}
            {where?.file && (
              <button class="link" title={printable(where.file)} onClick={() => post({ type: 'show-line', where })}>
                Go to line {where.line}
              </button>
            )}
            <ExplainLink code={code} />
            <code>{code}</code>
          </footer>
        )}
      </div>
    </article>
  );
}

export function ExplainLink({ code }: { code: Code }): JSX.Element {
  return (
    <button class="link" aria-label={`Explain ${code}`} onClick={() => post({ type: 'explain', code })}>
      Explain
    </button>
  );
}
