import type { JSX } from 'preact';
import type { Finding } from '../../core/diagnose/finding';
import { formatOffset, lagAdder } from '../../core/group/lag';
import { assignedTo, claimedAt, isOffTarget, namesOf, sortedByName } from '../../core/group/member';
import type { Round, TopicOffsets } from '../../core/group/model';
import { difference, sizeOf, union } from '../../core/group/partitions';
import { printable } from '../../core/words';
import { LoadBar } from '../parts/load-bar';
import { PartitionChips } from '../parts/partition-chips';
import { MemberMarks } from './member-marks';

interface Props {
  round: Round;
  offsets?: TopicOffsets[];
  findings: Finding[];
  /** Its members and partitions are lit. */
  selected?: Finding;
  onShowMember: (memberId: string) => void;
}

const MOST_TOPIC_COLUMNS = 4;

export function OwnershipMap({ round, offsets, findings, selected, onShowMember }: Props): JSX.Element {
  const nameOf = namesOf(round.members);
  const assignments = round.members.map((member) => assignedTo(member) ?? []);
  const topics = union(assignments).map(({ topic }) => topic);
  const columns = topics.length > 0 && topics.length <= MOST_TOPIC_COLUMNS ? topics : [null];
  const most = assignments.reduce((highest, partitions) => Math.max(highest, sizeOf(partitions)), 0);
  const marked = selected && { mark: 'flagged' as const, partitions: selected.partitions };
  const lagOf = offsets && lagAdder(offsets);
  const hasTargets = round.members.some(isOffTarget);

  return (
    <div class="scrolls">
      <table class="map" aria-label="Who owns what">
        <thead>
          <tr>
            <th>Member</th>
            {round.kip848 ? (
              <th title="The member’s epoch. It is the group’s once the member has given up what it must.">Epoch</th>
            ) : (
              <th title="The generation of the member’s claim. In a healthy group, it is one behind.">Claimed at</th>
            )}
            {columns.map((topic) => (
              <th key={topic}>{printable(topic ?? 'Assignment')}</th>
            ))}
            {hasTargets && <th>Target</th>}
            <th>Load</th>
            {lagOf && <th class="number">Lag</th>}
          </tr>
        </thead>
        <tbody>
          {sortedByName(round.members, nameOf).map((member) => {
            const { memberId } = member;
            const assigned = assignedTo(member);
            return (
              <tr key={memberId} class={selected?.members.includes(memberId) ? 'flagged' : ''}>
                <th scope="row">
                  <button class="member" title={printable(memberId)} onClick={() => onShowMember(memberId)}>
                    {nameOf(memberId)}
                  </button>
                  <MemberMarks memberId={memberId} round={round} findings={findings} />
                </th>
                <td>{claimedAt(member, round.protocol)}</td>
                {columns.map((column) => (
                  <td key={column}>
                    <PartitionChips
                      partitions={assigned && assigned.filter(({ topic }) => topic === (column ?? topic))}
                      marked={marked}
                      isBare={column !== null}
                    />
                  </td>
                ))}
                {hasTargets && (
                  <td>
                    {member.kip848 && (
                      <PartitionChips
                        partitions={member.kip848.target}
                        marked={{ mark: 'gained', partitions: difference(member.kip848.target, assigned ?? []) }}
                      />
                    )}
                  </td>
                )}
                <td>
                  {assigned && (
                    <LoadBar load={sizeOf(assigned)} most={most}>
                      {sizeOf(assigned)}
                    </LoadBar>
                  )}
                </td>
                {lagOf && <td class="number">{formatOffset(assigned && lagOf(assigned))}</td>}
              </tr>
            );
          })}
        </tbody>
      </table>
    </div>
  );
}
