// Why a new replica would not get into the group, what Kubernetes does then, and how to make the change instead.
import type { UpgradeObstacle } from '../../clients/client-model';
import { listOf, secondsInWords } from '../../words';
import { COOPERATIVE, isMixed } from './checks';
import type { Replica } from './replica';
import type { DeploySetup } from './setup';
import { usesClock } from './spec';
import { explainObstacle } from './upgrade-obstacle';

export function failsToStart([{ assignors, client }]: Replica): boolean {
  return isMixed(assignors) && !client.acceptsMixedAssignors;
}

/** `common` are the assignors that all members of the group offer. */
export function explainRefusal(setup: DeploySetup, replica: Replica, common: readonly string[]): string {
  const { spec, rollout, choice, present, timings, isOfferKnown } = setup;
  const [{ name, assignors, client }] = replica;
  const cannotStart = failsToStart(replica);
  const isSwitch = common.length > 0 && assignors.includes(COOPERATIVE) !== common.includes(COOPERATIVE);
  const linger = !!spec.killed || present[0][0].groupInstanceId !== null;
  const stopAll = linger
    ? `stop every member, and wait ${secondsInWords(timings.sessionTimeout)} for their sessions to end before any new one starts`
    : 'stop every member first, as recreate does';
  const sentences = [
    cannotStart
      ? `${name} would not start: ${client.name} does not take eager and cooperative assignors in one list. Give it one kind.`
      : `${name} would be refused: it offers ${listOf(assignors)}, and the members all offer only ${listOf(common)}.`,
    !cannotStart &&
      linger &&
      rollout.strategy === 'recreate' &&
      'The old members have stopped, but they send no LeaveGroup, so they stay in the group until their sessions end.',
    consequenceOf(setup, replica),
    isSwitch && !client.acceptsMixedAssignors
      ? `This client cannot switch between eager and cooperative while it rolls. To switch, ${stopAll}.`
      : !cannotStart &&
        `Deploy twice: first with ${listOf([...new Set([...assignors, ...common])])}, and then with ${listOf(assignors)} alone.`,
    isSwitch &&
      choice.isGuessed &&
      !spec.newClient &&
      client.acceptsMixedAssignors &&
      `With librdkafka, which takes no such list, ${stopAll}.`,
    !isOfferKnown &&
      !cannotStart &&
      'The source shows only the chosen assignor. If the members offer more, give their list.',
  ];
  return sentences.filter(Boolean).join(' ');
}

export function explainRefusedUpgrade(setup: DeploySetup, replica: Replica, obstacle: UpgradeObstacle): string {
  const refusal = `${replica[0].name} would be refused with GroupIdNotFoundException, and the group would stay classic.`;
  return `${refusal} ${explainObstacle(obstacle)} ${consequenceOf(setup, replica)}`.trim();
}

/** The wait before a refused member tries again by itself. Null if the error ends it. */
export function refusedJoinBackoffOf([{ client, usesKip848 }]: Replica): number | null {
  return usesKip848 ? null : client.timing.refusedJoinBackoff;
}

function consequenceOf({ spec, rollout }: DeploySetup, replica: Replica): string {
  const retry =
    refusedJoinBackoffOf(replica) === null
      ? 'A refused consumer throws. Its pod is taken to exit and be restarted until the old members are gone. If the application runs on without it, it never joins.'
      : 'The client keeps trying until the old members are gone.';
  const afterwards = usesClock(spec) && !failsToStart(replica) ? retry : '';
  if (rollout.strategy === 'recreate') return afterwards;
  if (spec.readyNeedsKafka || !usesClock(spec))
    return 'Readiness is taken to depend on Kafka, so the rollout stalls here. With readiness that ignores Kafka, Kubernetes would go on stopping the old pods.';
  return `Readiness is taken not to depend on Kafka, as when pods have no probe or pass it before they join, so Kubernetes goes on stopping the old pods. With readiness that needs Kafka, the rollout would stall here. ${afterwards}`.trim();
}
