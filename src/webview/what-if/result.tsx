import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { PartitionSpace } from '../../core/assign/partition-space';
import { formatOffset } from '../../core/group/lag';
import type { TopicOffsets } from '../../core/group/model';
import { difference, type Partitions, sizeOf, union } from '../../core/group/partitions';
import { heldByAtLeast } from '../../core/whatif/figures';
import { assignmentsOf } from '../../core/whatif/holdings';
import { movedLag } from '../../core/whatif/moved-lag';
import { membersToShow, type Preview } from '../../core/whatif/what-if';
import { printable } from '../../core/words';
import { Icon } from '../parts/icon';
import { LoadBar } from '../parts/load-bar';
import { Name } from '../parts/name';
import { Notice } from '../parts/notice';
import { PartitionChips } from '../parts/partition-chips';

const MOST_TOPICS = 3;

export function Result({ preview, offsets }: { preview: Preview; offsets?: TopicOffsets[] }): JSX.Element {
  const lag = useMemo(() => movedLag(preview, offsets), [preview, offsets]);
  const { verdict, members, caveats, balanceScoreBefore, balanceScore } = preview;
  const most = members.reduce((highest, { after }) => Math.max(highest, after.length), 0);
  const space = PartitionSpace.of(preview.topics);
  const [showsAll, setShowsAll] = useState(false);
  const shown = (showsAll ? members : membersToShow(preview)).map((member) => {
    const [before, after, assigned, revoked] = [member.before, member.after, member.assigned, member.revoked].map(
      (held) => space.listOf(held),
    );
    return { ...member, before, after, assigned, revoked };
  });
  // Of a member with many topics, only those that change are listed.
  const focus = (list: Partitions, changes: Partitions): Partitions =>
    showsAll || list.length <= MOST_TOPICS
      ? list
      : list.filter(({ topic }) => changes.some((change) => change.topic === topic));
  const isFolded =
    !showsAll &&
    (shown.length < members.length ||
      shown.some(({ before, after }) => Math.max(before.length, after.length) > MOST_TOPICS));
  const doubled =
    preview.doubled > 0
      ? space.listOf(
          heldByAtLeast(
            2,
            space,
            members.map(({ after }) => after),
          ),
        )
      : [];
  const hasLag = !!lag?.total;
  const isExact = caveats.length === 0;
  return (
    <>
      {preview.doubled > 0 ? <Notice kind="error">{verdict}</Notice> : <p>{verdict}</p>}
      {lag && <p>{lag.sentence}</p>}
      <p class="figures">
        <span>
          <Icon name={isExact ? 'pass' : 'question'} /> {isExact ? 'Exact' : 'Approximate'}
        </span>
        <span title="KIP-54: the sum of the differences in load over all pairs of members">
          Balance score {balanceScoreBefore} → {balanceScore} <span class="muted">(0 is even)</span>
        </span>
      </p>
      <div class="scrolls">
        <table class="map plan" aria-label="Before and after">
          <thead>
            <tr>
              <th>Member</th>
              <th>
                Before <span class="chip lost">loses</span>
              </th>
              <th>
                After{' '}
                {doubled.length > 0 ? (
                  <span class="chip flagged">owned twice</span>
                ) : (
                  <span class="chip gained">gains</span>
                )}
              </th>
              <th>Load</th>
              {hasLag && <th class="number">Lag</th>}
            </tr>
          </thead>
          <tbody>
            {shown.map(({ memberId, name, change, before, after, assigned, revoked }) => (
              <tr key={memberId}>
                <th scope="row" title={printable(memberId)}>
                  <Name text={name} /> {change && <span class="badge">{change}</span>}
                </th>
                <td>
                  <PartitionChips
                    partitions={focus(before, [...revoked, ...assigned])}
                    isPartial={before.length > 0}
                    marked={{ mark: 'lost', partitions: revoked }}
                  />
                </td>
                <td>
                  <PartitionChips
                    partitions={focus(after, [...revoked, ...assigned])}
                    isPartial={after.length > 0}
                    marked={
                      doubled.length > 0
                        ? { mark: 'flagged', partitions: doubled }
                        : { mark: 'gained', partitions: assigned }
                    }
                  />
                </td>
                <td>
                  <LoadBar load={sizeOf(after)} most={most}>
                    {sizeOf(before)} → {sizeOf(after)}
                  </LoadBar>
                </td>
                {hasLag && (
                  <td class="number">
                    {formatOffset(lag.members.get(memberId)?.before ?? null)} →{' '}
                    {formatOffset(lag.members.get(memberId)?.after ?? null)}
                  </td>
                )}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {isFolded && (
        <p class="why">
          <span class="muted">Members and topics with no change are left out.</span>{' '}
          <button class="link" onClick={() => setShowsAll(true)}>
            Show all
          </button>
        </p>
      )}
    </>
  );
}

/** The rounds one by one, and what the preview rests on. */
export function Footnotes({ preview }: { preview: Preview }): JSX.Element {
  const { caveats, assumptions } = preview;
  return (
    <>
      {preview.rounds.length > 1 &&
        preview.rounds.map((_, index) => <RoundDetails key={index} preview={preview} index={index} />)}
      {caveats.map((caveat) => (
        <Notice key={caveat} kind="warning">
          {caveat}
        </Notice>
      ))}
      {assumptions.map((assumption) => (
        <Notice key={assumption} kind="info">
          {assumption}
        </Notice>
      ))}
    </>
  );
}

function RoundDetails({
  preview: { rounds, members, topics },
  index,
}: {
  preview: Preview;
  index: number;
}): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  const space = PartitionSpace.of(topics);
  const has = new Map(assignmentsOf(space, rounds[index].holdings));
  const had = new Map(
    assignmentsOf(
      space,
      index > 0 ? rounds[index - 1].holdings : new Map(members.map(({ memberId, before }) => [memberId, before])),
    ),
  );
  const waiting = isOpen
    ? difference(union(members.map(({ after }) => space.listOf(after))), union([...has.values()]))
    : [];
  return (
    <details class="round" onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>
        Round {index + 1} · {rounds[index].title}
      </summary>
      {isOpen && (
        <table class="map">
          <tbody>
            {members.map(({ memberId, name }) => {
              const partitions = has.get(memberId);
              return (
                partitions && (
                  <tr key={memberId}>
                    <th scope="row">{name}</th>
                    <td>
                      <PartitionChips
                        partitions={partitions}
                        marked={{ mark: 'gained', partitions: difference(partitions, had.get(memberId) ?? []) }}
                      />
                    </td>
                  </tr>
                )
              );
            })}
            {waiting.length > 0 && (
              <tr>
                <th scope="row" class="muted">
                  Nobody
                </th>
                <td>
                  <PartitionChips partitions={waiting} />
                </td>
              </tr>
            )}
          </tbody>
        </table>
      )}
    </details>
  );
}
