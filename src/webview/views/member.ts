import { assignedTo, claimOf, joinedAs, showsClaim } from '../../core/group/member';
import type { Group, Round } from '../../core/group/model';
import type { Partitions } from '../../core/group/partitions';
import { decodePayload, type Payload } from '../../core/protocol/payload';
import type { Reading } from '../../core/protocol/reader';
import { listOf, printable } from '../../core/words';
import { Painter } from './painter';
import type { Cell } from './sheet';

/** Of longer bytes, only the start is annotated. */
const MOST_BYTES = 16_384;

export interface MemberView {
  facts: [term: string, cell: Cell, remark?: string][];
  payloads: { bytes: Uint8Array; size: number; isRebuilt: boolean; reading: Reading<null> }[];
}

export function member(_: Group, round: Round, memberId: string): MemberView | null {
  const it = round.members.find((each) => each.memberId === memberId);
  if (!it) return null;
  const subscription = it.subscription?.value;
  const isRenamed = joinedAs(it) !== memberId;
  const texts = {
    'Member id': memberId + (it.hasRestarted && !isRenamed ? ', until it restarted' : ''),
    'Joined as': isRenamed && `${joinedAs(it)}. It has restarted since, with no rebalance.`,
    'Client id': it.clientId,
    'Instance id': it.groupInstanceId,
    Host: it.host,
    Rack: subscription?.rack,
    Offers: it.protocols?.join(', '),
    Topics: subscription ? listOf(subscription.topics, 30) || 'none' : 'unknown',
    Pattern: it.kip848?.pattern,
    Epoch:
      it.kip848 &&
      `${it.kip848.memberEpoch}. The group is at ${round.kip848?.groupEpoch}, and its target at ${round.kip848?.assignmentEpoch}.`,
  };
  const facts: MemberView['facts'] = Object.entries(texts).flatMap(([term, text]): MemberView['facts'] =>
    text ? [[term, printable(text)]] : [],
  );
  const claim = claimOf(it, round.protocol);
  const dated =
    claim?.generation === null
      ? showsClaim(it)
        ? 'with no generation'
        : ''
      : claim
        ? `at generation ${claim.generation}`
        : '';
  if (!round.kip848) facts.push(['Claim', cellOf(claim?.partitions ?? (showsClaim(it) ? [] : null)), dated]);
  facts.push(['Assignment', cellOf(assignedTo(it))]);
  if (it.kip848) facts.push(['Target', cellOf(it.kip848.target)]);

  const payloads = (['metadata', 'assignment'] satisfies Payload[]).flatMap((payload) => {
    const sent = payload === 'metadata' ? it.subscription : it.assignment;
    if (!sent || (sent.printed && (sent.printed === 'in-part' || payload === 'assignment'))) return [];
    const { fields, ...reading } = decodePayload(sent, { annotate: true }, payload, round);
    const shown = fields
      .filter(({ start }) => start < MOST_BYTES)
      .map((field) => ({
        ...field,
        value: field.value.length > 2000 ? `${field.value.slice(0, 2000)}…` : field.value,
      }));
    return {
      bytes: sent.bytes.slice(0, MOST_BYTES),
      size: sent.bytes.length,
      isRebuilt: !!sent.printed,
      reading: { ...reading, value: null, fields: shown },
    };
  });
  return { facts, payloads };
}

/** A claim can be of topics that the group no longer has, so the list is its own axis. */
function cellOf(list: Partitions | null): Cell {
  const topics = (list ?? []).map(({ topic, partitions }): [string, number] => [
    topic,
    partitions.reduce((size, p) => Math.max(size, p + 1), 0),
  ]);
  return new Painter(topics, 1).cell(list);
}
