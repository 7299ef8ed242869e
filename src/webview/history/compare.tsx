import type { JSX } from 'preact';
import { useKept } from '../host';
import { Unanswered } from '../parts/notice';
import { RoundSelect } from '../parts/round-select';
import { SheetTable } from '../parts/sheet-table';
import type { Ends } from '../views/history';
import type { Outline } from '../views/outline';
import { useAnswer } from '../worker/use-answer';

/** Two generations side by side. */
export function Compare({ rounds, filter }: { rounds: Outline['rounds']; filter: string }): JSX.Element | null {
  const [ends, setEnds] = useKept<Ends>('ends', {});
  const { value: comparison, failure } = useAnswer('comparison', ends);
  if (!comparison) return comparison === null ? null : <Unanswered failure={failure} />;
  const keys = new Set(comparison.keys);
  const picker = (end: keyof Ends): JSX.Element => (
    <RoundSelect
      label={`Compare ${end}`}
      rounds={rounds.filter(({ key }) => keys.has(key))}
      value={comparison[end]}
      onChange={(key) => setEnds({ ...ends, [end]: key })}
    />
  );
  return (
    <section class="compare">
      <div class="actions">
        Compare {picker('from')} with {picker('to')}
      </div>
      <p role="status">{comparison.sentence}</p>

      <SheetTable question="lossesAndGains" details={[ends, filter]} label="Losses and gains" />
    </section>
  );
}
