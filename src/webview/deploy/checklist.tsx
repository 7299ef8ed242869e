import type { JSX } from 'preact';
import { CHECKLIST_HEADING, STATUS_LABELS } from '../../report/deploy';
import { Icon } from '../parts/icon';
import { AnswerPlaceholder } from '../parts/notice';
import { useAnswer } from '../worker/use-answer';
import type { DeployProps } from './props';

const ICONS = { blocked: 'error', 'to-do': 'circle-large', fine: 'pass', note: 'info' };

export function MigrationChecklist({ spec, onChange }: Omit<DeployProps, 'group'>): JSX.Element {
  const { value: migration, failure, isCurrent } = useAnswer('migrationChecklist', spec);
  return (
    <section aria-busy={!isCurrent}>
      <h2>{CHECKLIST_HEADING}</h2>
      {!migration && <AnswerPlaceholder failure={failure} />}
      <ul class="checklist">
        {migration?.checklist.map(({ code, status, title, text }) => (
          <li key={code}>
            <Icon name={ICONS[status]} label={STATUS_LABELS[status]} />
            <span>
              <strong>{title}.</strong> {text}{' '}
              {code === 'co-partitioning' && status === 'to-do' && (
                <button class="link" onClick={() => onChange({ ...spec, newAssignors: ['range'] })}>
                  Preview with range
                </button>
              )}
              {code === 'way-back' && (
                <button class="link" onClick={() => onChange(migration.wayBackSpec)}>
                  Preview the way back
                </button>
              )}
            </span>
          </li>
        ))}
      </ul>
    </section>
  );
}
