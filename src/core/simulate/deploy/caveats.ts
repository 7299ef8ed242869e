// What a deploy's preview rests on, beyond what every preview does. What holds for every deploy is left to the manual.
import { dependsOnClaimOrder } from '../../assign/leader-rules';
import { BROKER_ASSIGNORS } from '../../assign/targets/broker-assignors';
import { isNewerThanModels } from '../../clients/java';
import { isClassic } from '../../model/round';
import { plural, secondsInWords } from '../../words';
import { type Caveats, caveatsOf } from '../caveats';
import { ORDER_CAVEAT } from '../replay-target';
import { TIMING_KEYS } from '../timed/timings';
import { isMixed } from './checks';
import type { DeployRun } from './deploy-run';
import type { TimedRun } from './on-a-clock';
import { hasCustomAssignor } from './protocols';
import type { DeploySetup } from './setup';

/** `timed` is left out if the deploy was played one replica at a time. */
export function deployCaveats(setup: DeploySetup, { simulator, next }: DeployRun, timed?: TimedRun): Caveats {
  const { group, round, spec, choice, rollout, timings, protocol, newProtocol, isOfferKnown } = setup;
  const restartsInPlace = next.keepsInstanceIds && !rollout.isLate;
  const hasRounds = simulator.steps.some(({ generation }) => generation !== null);
  const classicMembers = setup.present.flat().filter(({ usesKip848 }) => !usesKip848).length;
  const hasExpiry = !!timed?.run.events.some(({ kind }) => kind === 'expired');
  const dependsOnOrder = [...simulator.leaders].some(
    // A client that claims in the order of its assignment is modelled in every round, as its leader sorts assignments.
    ([client, assignors]) =>
      assignors.has('sticky') && dependsOnClaimOrder(client.leaderRules) && !client.claimsInAssignedOrder,
  );
  const hadStaticMembers = simulator.members
    .slice(0, round.members.length)
    .some(({ config }) => config.groupInstanceId !== null);
  const caveats = [
    hasRounds &&
      next.hasMadeUpIds &&
      `New members get random ids, and ids decide ties${simulator.leaders.size > 0 ? ' and the next leader' : ''}. ${timed ? 'The steps' : 'The figures'} are those of one likely run.`,
    !!timed && !hasRounds && 'Pods take a random time to start, so the seconds are estimates.',
    !isOfferKnown &&
      newProtocol === 'classic' &&
      simulator.steps.some(({ kind }) => kind === 'refused') &&
      'The refusal is a guess, as the members may offer more assignors. By default, Java offers range and cooperative-sticky.',
    !isClassic(round) && protocol === 'consumer' && !round.order && ORDER_CAVEAT,
    !isClassic(round) &&
      round.members.some(({ pattern }) => pattern) &&
      'Subscriptions by pattern are not modelled, so members are taken to name their topics.',
    !isClassic(round) &&
      !spec.assignors &&
      protocol === 'consumer' &&
      !!round.protocol &&
      !BROKER_ASSIGNORS.includes(round.protocol) &&
      `There is no model of the server assignor ${round.protocol}, so uniform stands in for it.`,
    dependsOnOrder &&
      'This leader’s sticky plan depends on the order of each assignment, which is modelled only for the first round.',
    isNewerThanModels(spec.newClient ?? null) &&
      'The new client is newer than any that was compared with its model, and is taken to act as the newest.',
  ];
  const assumptions = [
    group.events.some(({ cause }) => cause === 'poll-timeout' || cause === 'session-timeout') &&
      'Members are taken to be healthy, but the source shows some that timed out. Inspect the group first.',
    choice.isGuessed &&
      !spec.newClient &&
      choice.leader.acceptsMixedAssignors &&
      isMixed(spec.newAssignors ?? []) &&
      'If the members run librdkafka or kafka-python, they will not start with eager and cooperative assignors in one list.',
    !timed &&
      (!!spec.killed || TIMING_KEYS.some((key) => spec[key] !== undefined)) &&
      'With no clock, timings and killed pods make no difference.',
    !!timed &&
      rollout.isStatefulSet &&
      (rollout.strategy === 'recreate' || rollout.maxUnavailable > 1) &&
      'The StatefulSet is taken to have podManagementPolicy: Parallel. By default its pods start one at a time, which takes longer.',
    !!spec.late && !next.keepsInstanceIds && 'Only members that are static in both versions can be late.',
    !!timed &&
      protocol !== newProtocol &&
      'A heartbeat and a session timeout that you give are those of the classic members. The others get the broker’s 5 s and 45 s.',
    protocol === 'consumer' &&
      classicMembers > 0 &&
      `The group is in the middle of its move to KIP-848, with ${plural(classicMembers, 'classic member')} left. Those are taken to offer ${choice.leader.name}’s default assignors.`,
    protocol === 'consumer' &&
      isClassic(round) &&
      'Members are taken to use KIP-848 already, and to hold what they have now.',
    !spec.assignors &&
      protocol === 'classic' &&
      newProtocol === 'consumer' &&
      hasCustomAssignor(round) &&
      `There is no model of the assignor "${round.protocol}", so ${simulator.steps[0].protocol} stands in for it until the group is converted.`,
    !isOfferKnown &&
      isClassic(round) &&
      !hasCustomAssignor(round) &&
      `The source shows only the chosen assignor, so members are taken to offer only ${round.protocol}.`,
    restartsInPlace &&
      rollout.strategy === 'in-place' &&
      `Static members restart in place, as in a StatefulSet${timed ? '' : ', and are back before their sessions end'}.`,
    hadStaticMembers &&
      (!restartsInPlace || rollout.strategy === 'recreate') &&
      'A static member does not leave when it stops. It keeps its partitions until it returns or its session ends.',
    restartsInPlace &&
      hasExpiry &&
      rollout.replicas >= rollout.oldReplicas &&
      `Some static members are away for longer than their session of ${secondsInWords(timings.sessionTimeout)}, so the group rebalances without them.`,
    !!timed?.exceedsGracePeriod &&
      `Some pods are still shutting down when their grace period of ${secondsInWords(timings.gracePeriod)} ends, so they are killed and send no LeaveGroup.`,
  ];
  return caveatsOf({ ...setup, overrides: spec, simulator }, [{ caveats, assumptions }]);
}
