// Why the broker left a partition in one member's target, or moved it to another's.
import { sizeOf } from '../../model/partitions';
import { DEFAULT_BROKER_ASSIGNOR } from '../../assign/targets/broker-assignors';
import { UserError } from '../../errors';
import { namesOf } from '../../model/member';
import type { Group, Kip848Member, Kip848Round } from '../../model/model';
import { plural, printable } from '../../words';
import type { Holdings } from '../holdings';
import { formerSelfLookup, hasTargets, previousMembers } from '../replay-target';
import { topicsAsTargetsCallThem } from '../unnamed-topics';
import type { PlayedScenario } from './play';
import type { TopicPartition, Why } from './reason';

/** What happened to one partition between two targets. Members are given by the names under which they are shown. */
interface Move {
  assignor: string;
  /** Null if no member has the partition in the new target. */
  to: string | null;
  /** Null if no member had it in the previous target. `load` counts all the partitions of that target. */
  from: { name: string; load: number; now: 'keeps-it' | 'subscribes' | 'unsubscribed' | 'gone' } | null;
}

export function whyRecordedTarget(group: Group, round: Kip848Round, { topic, partition }: TopicPartition): Why {
  if (round.isConverted) {
    return {
      reason: 'kept',
      text: 'The group has just moved to KIP-848, and its classic assignment became the target.',
    };
  }
  const assignor = round.protocol ?? DEFAULT_BROKER_ASSIGNOR;
  const previous = assignor === 'range' ? [] : previousMembers(group, round);
  if (!hasTargets(round) || !previous)
    throw new UserError(
      'Explaining a partition needs this target and the one before it, which this source does not have.',
    );
  const has = ({ target }: Kip848Member): boolean =>
    !!target?.some((each) => each.topic === topic && each.partitions.includes(partition));
  const nameOf = namesOf([...previous, ...round.members]);
  const owner = round.members.find(has);
  const to = owner ? nameOf(owner.memberId) : null;
  const former = previous.find(has);
  if (!former) return explain({ assignor, to, from: null });

  const formerSelfOf = formerSelfLookup([former]);
  const present = round.members.find(formerSelfOf);
  const topics = topicsAsTargetsCallThem(round)(present?.subscription?.value?.topics ?? []);
  const now = stateOf(!!present, present === owner, topics.includes(topic));
  return explain({ assignor, to, from: { name: nameOf(former.memberId), load: sizeOf(former.target ?? []), now } });
}

/** One answer for each rebalance of the scenario. */
export function whyPreviewedTarget(played: PlayedScenario, { topic, partition }: TopicPartition): Why[] {
  const { round, simulator, rebalances } = played;
  const [number] = simulator.start.space.numbersOf([{ topic, partitions: [partition] }]);
  const ownerIn = (holdings: Holdings): string | undefined =>
    [...holdings].find(([, held]) => held.includes(number))?.[0];
  const nameOf = namesOf(round.members);
  // For a custom assignor, the plan that is explained is that of uniform.
  const assignor = simulator.assignor === 'range' ? 'range' : 'uniform';
  return rebalances.map(({ title, after }, i) => {
    const before = i === 0 ? played.before : rebalances[i - 1].after;
    const former = ownerIn(before);
    const owner = ownerIn(after);
    const move: Move = { assignor, to: owner === undefined ? null : nameOf(owner), from: null };
    if (former !== undefined) {
      const now = stateOf(after.has(former), former === owner, simulator.member(former).topics.includes(topic));
      move.from = { name: nameOf(former), load: before.get(former)?.length ?? 0, now };
    }
    const exists = partition < simulator.start.topics[topic];
    const { reason, text } = exists ? explain(move) : ({ reason: 'gone', text: 'It no longer exists.' } as const);
    return { reason, text: rebalances.length > 1 ? `${title}: ${text}` : text };
  });
}

function stateOf(isMember: boolean, isOwner: boolean, subscribes: boolean): NonNullable<Move['from']>['now'] {
  if (!isMember) return 'gone';
  if (isOwner) return 'keeps-it';
  return subscribes ? 'subscribes' : 'unsubscribed';
}

function explain({ assignor, to, from }: Move): Why {
  const goes = to === null ? 'is in no member’s target' : `goes to ${to}`;
  if (assignor === 'range')
    return { reason: 'stateless', text: `range ignores the previous target and assigns from scratch, and it ${goes}.` };
  if (!from) return { reason: 'unclaimed', text: `It was in no member’s previous target, and it ${goes}.` };
  const { name, load, now } = from;
  if (now === 'keeps-it') return { reason: 'kept', text: `It was in the previous target of ${name}, which keeps it.` };
  if (now === 'gone') return { reason: 'owner-left', text: `Its owner, ${name}, is gone, so it ${goes}.` };
  if (now === 'unsubscribed')
    return { reason: 'unsubscribed', text: `${name} no longer reads the topic, so it ${goes}.` };
  if (assignor !== 'uniform') {
    const text = `The custom assignor ${printable(assignor)} takes it from ${name}, for reasons that are not modelled, and it ${goes}.`;
    return { reason: 'balance', text };
  }
  return {
    reason: 'balance',
    text: `It is taken from ${name}, which had ${plural(load, 'partition')}, for balance, and ${goes}.`,
  };
}
