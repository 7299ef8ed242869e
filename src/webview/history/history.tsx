import type { JSX } from 'preact';
import { post } from '../host';
import { Notice, Waiting } from '../parts/notice';
import { SheetTable } from '../parts/sheet-table';
import type { Outline } from '../views/outline';
import { useAnswer } from '../worker/use-answer';
import { Compare } from './compare';
import { Lanes } from './lanes';

interface Props {
  outline: Outline;
  filter: string;
  isLive: boolean;
  onSelect: (key: string) => void;
}

export function History({ outline, filter, isLive, onSelect }: Props): JSX.Element {
  const { rounds, index, history } = outline;
  const { value: picture, failure } = useAnswer('historyPicture', filter);
  return (
    <>
      {history?.problem && (
        <Notice kind="info">
          The past rebalances were not read, so the generation is at best inferred. {history.problem}{' '}
          {isLive && 'Watch adds those that happen from now on.'}
        </Notice>
      )}
      {isLive && outline.isKip848 && (
        <Notice kind="info">The broker does not keep a KIP-848 group’s past. Watch adds each new epoch.</Notice>
      )}
      {history?.hasMore && !history.problem && (
        <Notice kind="info">
          There may be older rebalances in __consumer_offsets.{' '}
          {isLive && (
            <button class="link" onClick={() => post({ type: 'read-further' })}>
              Read further back
            </button>
          )}
        </Notice>
      )}
      {picture ? (
        <Lanes picture={picture} selected={index} onSelect={(step) => onSelect(rounds[step].key)} />
      ) : failure ? (
        <Notice kind="error">{failure}</Notice>
      ) : (
        <Waiting>Drawing…</Waiting>
      )}
      <Compare rounds={rounds} filter={filter} />
      <SheetTable question="rebalances" details={[]} label="Rebalances" class="rebalances" onSelect={onSelect} />
    </>
  );
}
