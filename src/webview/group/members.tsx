import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Finding } from '../../core/diagnose/finding';
import { assignedTo, claimOf, joinedAs, namesOf, showsClaim, sortedByName } from '../../core/group/member';
import type { Member, Round, Sent } from '../../core/group/model';
import { decodePayload, type Payload } from '../../core/protocol/payload';
import { listOf, plural, printable } from '../../core/words';
import { AnnotatedBytes } from '../parts/annotated-bytes';
import { Name } from '../parts/name';
import { PartitionChips } from '../parts/partition-chips';
import { moveFocus } from '../parts/tabs';
import { MemberMarks } from './member-marks';

interface Props {
  round: Round;
  findings: Finding[];
  selectedId?: string;
  onSelect: (memberId: string) => void;
}

export function Members({ round, findings, selectedId, onSelect }: Props): JSX.Element {
  const nameOf = namesOf(round.members);
  const members = sortedByName(round.members, nameOf);
  const selected = members.find(({ memberId }) => memberId === selectedId) ?? members[0];
  return (
    <div class="members">
      <div class="member-list" role="listbox" aria-label="Members" onKeyDown={moveFocus}>
        {members.map((member) => (
          <div
            key={member.memberId}
            role="option"
            aria-selected={member === selected}
            tabIndex={member === selected ? 0 : -1}
            title={printable(member.memberId)}
            onFocus={() => onSelect(member.memberId)}
          >
            <Name text={nameOf(member.memberId)} />
            <MemberMarks memberId={member.memberId} round={round} findings={findings} />
          </div>
        ))}
      </div>
      <div key={selected.memberId} class="member-details">
        <Facts member={selected} round={round} />
        <Bytes blob={selected.subscription} payload="metadata" round={round} />
        <Bytes blob={selected.assignment} payload="assignment" round={round} />
      </div>
    </div>
  );
}

function Facts({ member, round }: { member: Member; round: Round }): JSX.Element {
  const subscription = member.subscription?.value;
  const claim = claimOf(member, round.protocol);
  const texts = {
    'Member id':
      member.memberId + (member.hasRestarted && joinedAs(member) === member.memberId ? ', until it restarted' : ''),
    'Joined as':
      joinedAs(member) !== member.memberId && `${joinedAs(member)}. It has restarted since, with no rebalance.`,
    'Client id': member.clientId,
    'Instance id': member.groupInstanceId,
    Host: member.host,
    Rack: subscription?.rack,
    Topics: subscription ? listOf(subscription.topics, 30) || 'none' : 'unknown',
    Pattern: member.kip848?.pattern,
    Epoch:
      member.kip848 &&
      `${member.kip848.memberEpoch}. The group is at ${round.kip848?.groupEpoch}, and its target at ${round.kip848?.assignmentEpoch}.`,
  };
  return (
    <dl class="facts">
      {Object.entries(texts).map(
        ([term, text]) =>
          text && (
            <div key={term}>
              <dt>{term}</dt>
              <dd>{printable(text)}</dd>
            </div>
          ),
      )}
      {!round.kip848 && (
        <div>
          <dt>Claim</dt>
          <dd>
            <PartitionChips partitions={claim?.partitions ?? (showsClaim(member) ? [] : null)} />
            {claim && (
              <span>
                {claim.generation === null
                  ? showsClaim(member)
                    ? 'with no generation'
                    : ''
                  : `at generation ${claim.generation}`}
              </span>
            )}
          </dd>
        </div>
      )}
      <div>
        <dt>Assignment</dt>
        <dd>
          <PartitionChips partitions={assignedTo(member)} />
        </dd>
      </div>
      {member.kip848 && (
        <div>
          <dt>Target</dt>
          <dd>
            <PartitionChips partitions={member.kip848.target} />
          </dd>
        </div>
      )}
    </dl>
  );
}

function Bytes({
  blob,
  payload,
  round,
}: {
  blob: Sent<unknown> | null;
  payload: Payload;
  round: Round;
}): JSX.Element | null {
  const reading = useMemo(() => blob && decodePayload(blob, { annotate: true }, payload, round), [blob]);
  if (blob?.printed && (blob.printed === 'in-part' || payload === 'assignment')) return null;
  return (
    blob &&
    reading && (
      <section class="reading">
        <h2>
          {reading.title}
          <span class="muted">
            {plural(blob.bytes.length, 'byte')}
            {blob.printed ? ', rebuilt from the printed fields' : ''}
          </span>
        </h2>
        <AnnotatedBytes bytes={blob.bytes} reading={reading} />
      </section>
    )
  );
}
