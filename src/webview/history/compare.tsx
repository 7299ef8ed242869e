import type { JSX } from 'preact';
import { useKept } from '../host';
import { SheetTable } from '../parts/sheet-table';
import type { Ends } from '../views/history';
import type { Outline } from '../views/outline';
import { useAnswer } from '../worker/use-answer';

/** Two generations side by side. */
export function Compare({ rounds, filter }: { rounds: Outline['rounds']; filter: string }): JSX.Element | null {
  const [ends, setEnds] = useKept<Ends>('ends', {});
  const { value: comparison } = useAnswer('comparison', ends);
  if (!comparison) return null;
  const keys = new Set(comparison.keys);
  const picker = (end: keyof Ends): JSX.Element => (
    <select
      aria-label={`Compare ${end}`}
      value={comparison[end]}
      onChange={({ currentTarget }) => setEnds({ ...ends, [end]: currentTarget.value })}
    >
      {rounds
        .filter(({ key }) => keys.has(key))
        .reverse()
        .map(({ key, title }) => (
          <option key={key} value={key}>
            {title}
          </option>
        ))}
    </select>
  );
  return (
    <section class="compare">
      <div class="actions">
        Compare {picker('from')} with {picker('to')}
      </div>
      <p role="status">{comparison.sentence}</p>
      <div class="scroller">
        <SheetTable question="lossesAndGains" details={[ends, filter]} label="Losses and gains" />
      </div>
    </section>
  );
}
