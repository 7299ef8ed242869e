import type { JSX } from 'preact';
import { useStoredState } from '../host';
import { AnswerPlaceholder } from '../parts/notice';
import { RoundSelect } from '../parts/round-select';
import { DataTable } from '../parts/data-table';
import type { ComparedRounds } from '../views/history';
import type { GroupSummary } from '../views/summary';
import { useAnswer } from '../worker/use-answer';

/** Two generations side by side. */
export function CompareRounds({
  rounds,
  filter,
}: {
  rounds: GroupSummary['rounds'];
  filter: string;
}): JSX.Element | null {
  const [picked, setPicked] = useStoredState<ComparedRounds>('ends', {});
  const { value: comparison, failure } = useAnswer('comparisonSummary', picked);
  if (!comparison) return comparison === null ? null : <AnswerPlaceholder failure={failure} />;
  const keys = new Set(comparison.keys);
  const picker = (end: keyof ComparedRounds): JSX.Element => (
    <RoundSelect
      label={`Compare ${end}`}
      rounds={rounds.filter(({ key }) => keys.has(key))}
      value={comparison[end]}
      onChange={(key) => setPicked({ ...picked, [end]: key })}
    />
  );
  return (
    <section class="compare">
      <div class="actions">
        Compare {picker('from')} with {picker('to')}
      </div>
      <p role="status">{comparison.sentence}</p>

      <DataTable question="lossesAndGains" args={[picked, filter]} label="Losses and gains" />
    </section>
  );
}
