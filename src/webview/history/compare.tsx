import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { Round } from '../../core/group/model';
import { hasPlan } from '../../core/group/owners';
import { roundKey, roundTitle } from '../../core/group/round';
import { rebalanceAt } from '../../core/history/changes';
import { compareRounds, comparisonInWords } from '../../core/history/compare';
import { plural, printable } from '../../core/words';
import { PartitionChips } from '../parts/partition-chips';

const MOST_ROWS = 50;

/** Two generations side by side. Until others are picked, they are the ends of the selected round's rebalance. */
export function Compare({ rounds, round }: { rounds: Round[]; round: Round }): JSX.Element | null {
  const [picked, setPicked] = useState<{ from?: string; to?: string }>({});
  const [isWhole, setWhole] = useState(false);
  const planned = useMemo(() => rounds.filter(hasPlan), [rounds]);
  const withKey = (key?: string): Round | undefined => planned.find((each) => roundKey(each) === key);
  const to = withKey(picked.to) ?? (planned.includes(round) ? round : planned.at(-1));
  const from =
    withKey(picked.from) ??
    (to && (rebalanceAt(rounds, rounds.indexOf(to))?.from ?? planned[Math.max(0, planned.indexOf(to) - 1)]));
  const comparison = useMemo(() => from && to && compareRounds(from, to), [from, to]);
  if (planned.length < 2 || !comparison) return null;
  const { members } = comparison;

  const picker = (end: 'from' | 'to'): JSX.Element => (
    <select
      aria-label={`Compare ${end}`}
      value={roundKey(comparison[end])}
      onChange={({ currentTarget }) => setPicked({ ...picked, [end]: currentTarget.value })}
    >
      {planned.toReversed().map((each) => (
        <option key={roundKey(each)} value={roundKey(each)}>
          {roundTitle(each)}
        </option>
      ))}
    </select>
  );

  return (
    <section class="compare">
      <div class="actions">
        Compare {picker('from')} with {picker('to')}
      </div>
      <p role="status">{comparisonInWords(comparison)}</p>
      {members.length > 0 && (
        <div class="scrolls">
          <table class="map" aria-label="Losses and gains">
            <thead>
              <tr>
                <th>Member</th>
                <th>Lost</th>
                <th>Gained</th>
              </tr>
            </thead>
            <tbody>
              {members.slice(0, isWhole ? undefined : MOST_ROWS).map((member) => (
                <tr key={member.memberId}>
                  <th scope="row" title={printable(member.memberId)}>
                    {member.name} {member.status !== 'stayed' && <span class="muted">{member.status}</span>}
                  </th>
                  {(['lost', 'gained'] as const).map((mark) => (
                    <td key={mark}>
                      <PartitionChips partitions={member[mark]} marked={{ mark, partitions: member[mark] }} isPartial />
                    </td>
                  ))}
                </tr>
              ))}
            </tbody>
          </table>
        </div>
      )}
      {!isWhole && members.length > MOST_ROWS && (
        <button class="link" onClick={() => setWhole(true)}>
          Show all {plural(members.length, 'member')}
        </button>
      )}
    </section>
  );
}
