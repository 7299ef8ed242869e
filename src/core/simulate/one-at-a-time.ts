// Plays changes on the simulator with no clock. The group settles after each change, so the same ids give the same rounds.
import { convertIfNeeded } from './conversion';
import { without } from './holdings';
import type { MemberConfig } from './member-config';
import type { Simulator } from './simulator';
import { outcomeOfRestart, type RestartOutcome } from './static-restart';
import { HANDOVER_TITLE, type Step } from './steps';

export type Action =
  | { type: 'join'; config: MemberConfig }
  | { type: 'leave'; memberId: string }
  /** The member drops out of the group but keeps running, as in a long garbage collection, until it resumes. */
  | { type: 'pause' | 'resume'; memberId: string }
  | { type: 'subscribe'; memberId: string; topics: readonly string[] };

/** Applies the actions at one moment, and then lets the group settle. It adds a step for each round, or one if there is no round. */
export function playActions(simulator: Simulator, kind: Step['kind'], title: string, actions: readonly Action[]): void {
  for (const action of actions) apply(simulator, action);
  convertIfNeeded(simulator, null);
  const leavesClaimsBehind = actions.some(({ type }) => type === 'pause');
  if (simulator.coordinator.size > 0) return rebalance(simulator, kind, title, leavesClaimsBehind);
  simulator.emptyGeneration();
  simulator.endStep('stop', title);
}

/** Replaces static members by new processes with the same instance ids, before their sessions end. */
export function playRestarts(
  simulator: Simulator,
  title: string,
  restarts: readonly { formerId: string; config: MemberConfig }[],
): RestartOutcome[] {
  const restarted = restarts.map(({ formerId, config }) => {
    const former = simulator.member(formerId);
    const { held } = former;
    simulator.countPause(held);
    convertIfNeeded(simulator, config);
    return { former, held, member: simulator.replace(former, config) };
  });
  const isConverted = convertIfNeeded(simulator, null);
  const outcomes = isConverted
    ? []
    : restarted.map(({ former, member, held }) => outcomeOfRestart(simulator, former, member, held));
  if (isConverted || outcomes.some(({ rebalances }) => rebalances)) {
    rebalance(simulator, 'restart', title, false);
    return [];
  }
  for (const { member, held } of restarted) simulator.give(member, held);
  simulator.endStep('restart', title);
  return outcomes;
}

function apply(simulator: Simulator, action: Action): void {
  if (action.type === 'join') {
    convertIfNeeded(simulator, action.config);
    simulator.add(action.config);
    return;
  }
  const member = simulator.member(action.memberId);
  const had = member.held;
  if (action.type === 'subscribe') simulator.subscribe(member, action.topics);
  else if (action.type === 'resume') simulator.addAgain(member);
  else simulator.remove(member);
  simulator.countPause(without(had, member.held));
}

/** KIP-429: a cooperative member that had to revoke a partition joins again at once, so that it can be handed over. */
function rebalance(simulator: Simulator, kind: Step['kind'], title: string, leavesClaimsBehind: boolean): void {
  let needsHandover = playRound(simulator, leavesClaimsBehind);
  simulator.endStep(kind, title);
  for (let rounds = 1; needsHandover; rounds++) {
    simulator.checkSettling(rounds);
    needsHandover = playRound(simulator, leavesClaimsBehind);
    simulator.endStep('handover', HANDOVER_TITLE);
  }
}

/** Gives whether another round must follow. */
function playRound(simulator: Simulator, leavesClaimsBehind: boolean): boolean {
  simulator.nextGeneration(leavesClaimsBehind);
  const { members, partitions } = simulator.plan();
  // Under KIP-848 the plan is a target. Members give up only what they must, and need no further round to reach it.
  const isClassic = simulator.coordinator.type === 'classic';
  let hasRevoked = false;
  members.forEach((member, i) => {
    const paused =
      !member.config.usesKip848 && !member.isCooperative ? member.held : without(member.held, partitions[i]);
    simulator.countPause(paused);
    hasRevoked ||= member.isCooperative && paused.length > 0;
    simulator.give(member, partitions[i]);
  });
  return isClassic && hasRevoked;
}
