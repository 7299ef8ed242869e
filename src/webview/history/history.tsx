import type { JSX } from 'preact';
import { post } from '../host';
import { Notice, Waiting } from '../parts/notice';
import { DataTable } from '../parts/data-table';
import type { GroupSummary } from '../views/summary';
import { useAnswer } from '../worker/use-answer';
import { CompareRounds } from './compare';
import { GroupTimeline } from './group-timeline';
import { OwnershipTable } from './ownership-table';

interface Props {
  group: GroupSummary;
  filter: string;
  isLive: boolean;
  onSelect: (key: string) => void;
}

export function HistoryTab({ group, filter, isLive, onSelect }: Props): JSX.Element {
  const { rounds, history } = group;
  return (
    <>
      {history?.problem && (
        <Notice kind="info">
          The past rebalances were not read{group.isKip848 ? '' : ', so the generation can only be inferred'}.{' '}
          {history.problem} {isLive && 'Watch adds those that happen from now on.'}
        </Notice>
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
      <GroupTimeline filter={filter} />
      {rounds.length > 0 && <RoundsSection group={group} filter={filter} onSelect={onSelect} />}
      {group.eventCount > 0 && (
        <>
          <h2>Events</h2>
          <DataTable question="eventRows" args={[]} label="Events" class="events" />
        </>
      )}
    </>
  );
}

/** The chart of owners, the comparison of two rounds, and the table of rebalances. */
function RoundsSection({
  group: { rounds, roundIndex, hasSteps },
  filter,
  onSelect,
}: Omit<Props, 'isLive'>): JSX.Element {
  const { value: chart, failure } = useAnswer('historyChart', filter);
  return (
    <>
      {!!chart?.rows.length && <h2>Who owned each partition</h2>}
      {chart && <OwnershipTable chart={chart} selected={roundIndex} onSelect={(step) => onSelect(rounds[step].key)} />}
      {!chart && (failure ? <Notice kind="error">{failure}</Notice> : <Waiting>Drawing…</Waiting>)}
      <CompareRounds rounds={rounds} filter={filter} />
      {hasSteps && (
        <>
          <h2>Each member’s way to its target</h2>
          <p>{rounds[roundIndex].title}. Select another epoch above to see its steps.</p>
          <DataTable question="stepRows" args={[filter]} label="Steps" class="steps" />
        </>
      )}
      <h2>Rebalances</h2>
      <DataTable question="rebalanceRows" args={[]} label="Rebalances" class="rebalances" onSelect={onSelect} />
    </>
  );
}
