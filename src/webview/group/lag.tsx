import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { byLag, formatOffset, partitionLags, totalLag, unknownLagInWords } from '../../core/group/lag';
import { assignedTo, namesOf } from '../../core/group/member';
import type { Member, TopicOffsets } from '../../core/group/model';
import { holdersOf } from '../../core/group/partitions';
import { listOf, plural, printable } from '../../core/words';
import { LoadBar } from '../parts/load-bar';
import { Name } from '../parts/name';

const ROWS_AT_A_TIME = 200;

/** `members` are those that the group has now. */
export function Lag({ offsets, members }: { offsets: TopicOffsets[]; members: Member[] }): JSX.Element {
  const [most, setMost] = useState(ROWS_AT_A_TIME);
  const lags = useMemo(() => partitionLags(offsets).sort(byLag), [offsets]);
  const ownersOf = useMemo(() => holdersOf(members, (member) => assignedTo(member) ?? []), [members]);
  const nameOf = namesOf(members);
  const total = totalLag(offsets);
  return (
    <>
      <p>
        {total === null
          ? 'No lag is known.'
          : total === 0n
            ? 'The group has no lag.'
            : `The group is ${formatOffset(total)} ${total === 1n ? 'offset' : 'offsets'} behind.`}{' '}
        <span class="muted">{unknownLagInWords(lags)}</span>
      </p>
      <div class="scrolls">
        <table class="map lag" aria-label="Lag by partition">
          <thead>
            <tr>
              <th>Partition</th>
              {members.length > 0 && <th>Owner</th>}
              <th class="number">Committed</th>
              <th class="number">End</th>
              <th class="number">Lag</th>
              <td />
            </tr>
          </thead>
          <tbody>
            {lags.slice(0, most).map(({ topic, partition, committed, end, lag }) => (
              <tr key={`${topic}-${partition}`}>
                <th scope="row">
                  <Name text={`${printable(topic)}-${partition}`} />
                </th>
                {members.length > 0 && (
                  <td>{listOf(ownersOf(topic, partition).map(({ memberId }) => nameOf(memberId))) || '–'}</td>
                )}
                <td class="number">{formatOffset(committed)}</td>
                <td class="number">{formatOffset(end)}</td>
                <td class="number">{formatOffset(lag)}</td>
                <td>
                  <LoadBar load={Number(lag)} most={Number(lags[0].lag)} />
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {lags.length > most && (
        <button class="link why" onClick={() => setMost(most + ROWS_AT_A_TIME)}>
          Show more of the {plural(lags.length, 'partition')}
        </button>
      )}
    </>
  );
}
