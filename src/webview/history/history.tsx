import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Group, Round } from '../../core/group/model';
import { rebalanceTable, stepOf } from '../../core/history/rebalances';
import { post } from '../host';
import { Notice } from '../parts/notice';
import { Compare } from './compare';
import { Lanes } from './lanes';

interface Props {
  group: Group;
  round: Round;
  isLive: boolean;
  onSelect: (round: Round) => void;
}

export function History({ group, round, isLive, onSelect }: Props): JSX.Element {
  const { rounds, history } = group;
  const steps = useMemo(() => rounds.map(stepOf), [rounds]);
  const { header, rows } = useMemo(() => rebalanceTable(rounds), [rounds]);
  return (
    <>
      {history?.problem && (
        <Notice kind="info">
          The past rebalances were not read, so the generation is at best inferred. {history.problem}
          {isLive && ' Watch adds those that happen from now on.'}
        </Notice>
      )}
      {isLive && round.kip848 && (
        <Notice kind="info">The broker does not keep a KIP-848 group’s past. Watch adds each new epoch.</Notice>
      )}
      {isLive && history?.hasMore && !history.problem && (
        <Notice kind="info">
          There may be older rebalances in __consumer_offsets.{' '}
          <button class="link" onClick={() => post({ type: 'read-further' })}>
            Read further back
          </button>
        </Notice>
      )}
      {steps.some(({ plan }) => plan) && (
        <Lanes steps={steps} selected={rounds.indexOf(round)} onSelect={(index) => onSelect(rounds[index])} />
      )}
      <Compare rounds={rounds} round={round} />
      <div class="scrolls">
        <table class="map rebalances" aria-label="Rebalances">
          <thead>
            <tr>
              {header.map((heading) => (
                <th
                  key={heading}
                  title={heading === 'Needed' ? 'The fewest moves that reach the best balance' : undefined}
                >
                  {heading}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows
              .map(([number, ...cells], i) => (
                <tr key={i} aria-current={rounds[i] === round}>
                  <th scope="row">
                    <button class="member" onClick={() => onSelect(rounds[i])}>
                      {number}
                    </button>
                  </th>
                  {cells.map((cell, column) => (
                    <td key={column} data-column={header[column + 1]}>
                      {cell}
                    </td>
                  ))}
                </tr>
              ))
              .reverse()}
          </tbody>
        </table>
      </div>
    </>
  );
}
