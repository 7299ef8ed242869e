// Why one partition stayed or moved, in a recorded round or in a previewed one.
import { whyPreviewedTarget, whyRecordedTarget } from './why-target';
import type { TopicPartition, Why } from './reason';
import { RoundCache } from '../../model/round-cache';
import { isClassic, statedGeneration } from '../../model/round';
import { type Assignor, findAssignor } from '../../assign/assignors';
import type { AssignInput } from '../../assign/input';
import type { ClaimOutcome } from '../../assign/claim-outcomes';
import { assign, explainClaims } from '../../clients/assign';
import type { ClientModel } from '../../clients/client-model';
import { UserError } from '../../errors';
import { assignedTo, memberIdAtJoin, type NameOf, namesOf } from '../../model/member';
import type { Group, Round } from '../../model/model';
import { sentSubscription } from '../../protocol/consumer';
import { listOf } from '../../words';
import { chooseLeader } from '../choose-leader';
import { play } from './play';
import { type Assignments, hasInputs, inputOf } from '../replay';
import { isLeftToBroker, type Scenario } from './scenario';

/** A rebalance, recorded or previewed. `input` is that of its first round. */
interface ExplainedRebalance {
  input: AssignInput;
  assignor: Assignor;
  leader: ClientModel;
  /** Null where the source does not have the round before. */
  before: Assignments | null;
  after: Assignments;
  nameOf: NameOf;
}

export function whyRecorded(group: Group, round: Round, target: TopicPartition, cache = new RoundCache()): Why[] {
  if (!isClassic(round)) return [whyRecordedTarget(group, round, target)];
  if (!hasInputs(round))
    throw new UserError('Explaining a partition needs every member’s claim, which this source does not have.');
  const recorded = ({ members }: Round): Assignments =>
    members.map((member) => [memberIdAtJoin(member), assignedTo(member) ?? []]);
  const previous = group.rounds.find(
    (each) => each.hasAllMembers && statedGeneration(each) === (statedGeneration(round) ?? 0) - 1,
  );
  const rebalanced = {
    input: inputOf(group, round),
    assignor: findAssignor(round.protocol ?? ''),
    leader: chooseLeader(group, round, undefined, cache).leader,
    before: previous ? recorded(previous) : null,
    after: recorded(round),
    nameOf: namesOf([...(previous?.members ?? []), ...round.members]),
  };
  return [explain(rebalanced, target)];
}

/** One answer for each rebalance of the scenario. */
export function whyPreviewed(
  group: Group,
  round: Round,
  scenario: Scenario,
  target: TopicPartition,
  cache = new RoundCache(),
): Why[] {
  if (isLeftToBroker(round, scenario)) return whyPreviewedTarget(play(group, round, scenario, cache), target);
  const inputs: AssignInput[] = [];
  const played = play(group, round, scenario, cache, (input, options) => {
    // A simulated member writes its next subscription over its last one, so the bytes are copied.
    inputs.push({
      ...input,
      members: input.members.map((member) => ({ ...member, metadata: member.metadata.slice() })),
    });
    return assign(input, options);
  });
  const { choice, rebalances } = played;
  const assignor = findAssignor(played.simulator.assignor);
  // Only the one partition matters, so the members' other partitions are left out of the lists.
  const { space } = played.simulator.start;
  const [number] = space.numbersOf([{ topic: target.topic, partitions: [target.partition] }]);
  const ends = [played.before, ...rebalances.map(({ after }) => after)].map((holdings): Assignments =>
    [...holdings].map(([memberId, held]) => [
      memberId,
      held.includes(number) ? space.listOf(Int32Array.of(number)) : [],
    ]),
  );
  return rebalances.map(({ title, rounds }, i) => {
    const [input] = inputs.splice(0, rounds.length);
    const nameOf = namesOf(round.members);
    const { reason, text } = explain(
      { input, assignor, leader: choice.leader, before: ends[i], after: ends[i + 1], nameOf },
      target,
    );
    return { reason, text: rebalances.length > 1 ? `${title}: ${text}` : text };
  });
}

function explain(
  { input, assignor, leader, before, after, nameOf }: ExplainedRebalance,
  { topic, partition }: TopicPartition,
): Why {
  const holders = (assignments: Assignments): string[] =>
    assignments
      .filter(([, list]) => list.some((each) => each.topic === topic && each.partitions.includes(partition)))
      .map(([id]) => id);
  const names = (ids: string[]): string => listOf(ids.map(nameOf));
  const withGenerations = (some: ClaimOutcome[]): string =>
    listOf(
      some.map(
        ({ memberId, generation }) =>
          `${nameOf(memberId)} (${generation === null || generation < 0 ? 'no generation' : `generation ${generation}`})`,
      ),
    );
  const owners = holders(after);
  const goes = owners.length > 0 ? `goes to ${names(owners)}` : 'has no owner for now';
  if (owners.length === 0 && !(partition < input.topics[topic]))
    return { reason: 'gone', text: 'It no longer exists.' };
  if (!assignor.readsClaims)
    return { reason: 'stateless', text: `${assignor.name} ignores claims and assigns from scratch, and it ${goes}.` };

  const claims = explainClaims(input, { assignor: assignor.name, leader: leader.name }, topic, partition);
  const winners = claims.filter(({ outcome }) => outcome !== 'lost');
  const losers = claims.filter(({ outcome }) => outcome === 'lost');
  if (winners.length > 1 && assignor.isShipped && leader.leaderRules.claimRanking === 'keep-all') {
    return {
      reason: 'tie',
      text: `This leader ignores generations, so the claims of ${names(winners.map(({ memberId }) => memberId))} all stand, and it ${goes}.`,
    };
  }
  if (winners.length > 1 || winners.some(({ outcome }) => outcome === 'tied')) {
    return { reason: 'tie', text: `The leader cannot rank the claims of ${withGenerations(claims)}, and it ${goes}.` };
  }
  if (winners.length === 1) {
    const [{ memberId, outcome }] = winners;
    const contest =
      losers.length > 0 ? `The claim of ${withGenerations(losers)} loses to that of ${withGenerations(winners)}. ` : '';
    const say = (reason: Why['reason'], text: string): Why => ({ reason, text: contest + text });
    if (outcome === 'unsubscribed')
      return say('unsubscribed', `${nameOf(memberId)} no longer reads the topic, so it ${goes}.`);
    if (owners.includes(memberId))
      return say(contest ? 'newer-claim' : 'kept', `${nameOf(memberId)} claimed it, and keeps it.`);
    if (outcome === 'other-rack')
      return say('rack', `It has no replica in the rack of ${nameOf(memberId)}, so it ${goes}.`);
    return say('balance', `It is taken from ${nameOf(memberId)} for balance, and ${goes}.`);
  }
  if (losers.length > 0)
    return {
      reason: 'claim-dropped',
      text: `This leader drops the old claim of ${withGenerations(losers)}, and it ${goes}.`,
    };
  return explainUnclaimed(input, topic, before && holders(before), goes, nameOf);
}

/** `former` has the partition's previous owners, or is null if they are unknown. `goes` says where the partition goes. */
function explainUnclaimed(
  input: AssignInput,
  topic: string,
  former: string[] | null,
  goes: string,
  nameOf: NameOf,
): Why {
  const formerNames = listOf((former ?? []).map(nameOf));
  if (former?.length && !input.members.some(({ memberId }) => former.includes(memberId))) {
    return { reason: 'owner-left', text: `Its owner, ${formerNames}, is gone, so it ${goes}.` };
  }
  // A cooperative member revokes a topic that it no longer reads before it joins, and so does not claim it.
  const reads = ({ metadata: bytes }: AssignInput['members'][number]): boolean =>
    sentSubscription({ bytes }, null).value?.topics.includes(topic) ?? true;
  const unsubscribed = input.members.find((member) => former?.includes(member.memberId) && !reads(member));
  if (unsubscribed)
    return {
      reason: 'unsubscribed',
      text: `${nameOf(unsubscribed.memberId)} no longer reads the topic, so it ${goes}.`,
    };
  let cause = 'it is new, or was just revoked';
  if (former === null) cause = 'it is new, was just revoked, or its owner left';
  else if (former.length > 0) cause = `the leader got no claim from ${formerNames}`;
  return { reason: 'unclaimed', text: `Nobody claims it, as ${cause}. It ${goes}.` };
}
