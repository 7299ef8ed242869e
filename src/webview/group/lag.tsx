import type { JSX } from 'preact';
import { SheetTable } from '../parts/sheet-table';
import { useAnswer } from '../worker/use-answer';

export function Lag({ filter }: { filter: string }): JSX.Element {
  return (
    <>
      <p>{useAnswer('lagSummary').value}</p>
      <SheetTable question="lag" details={[filter]} label="Lag by partition" class="lag" />
    </>
  );
}
