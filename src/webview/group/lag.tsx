import type { JSX } from 'preact';
import { DataTable } from '../parts/data-table';
import { useAnswer } from '../worker/use-answer';

export function LagTab({ filter }: { filter: string }): JSX.Element {
  return (
    <>
      <p>{useAnswer('lagSummary').value}</p>
      <DataTable question="lagByPartition" args={[filter]} label="Lag by partition" class="lag" />
    </>
  );
}
