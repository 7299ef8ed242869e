// Plays a deploy with no clock. Replicas start and stop one at a time, and the group settles after each.
import { inBatches } from '../../collections';
import { playActions, playRestarts } from '../one-at-a-time';
import { titleOf } from '../steps';
import { DeployRun, type RunHooks } from './deploy-run';
import type { Replica } from './replica';
import { newReplicaNumbers, numbersBetween, type Rollout } from './rollout';
import type { DeploySetup } from './setup';

/** `stop` makes all old replicas leave at once. A `restart` is that of static members, within their sessions. */
export type RolloutEvent = { kind: 'join' | 'leave' | 'restart'; replica: number } | { kind: 'stop' };

export function playOneAtATime(setup: DeploySetup, hooks: RunHooks): DeployRun {
  const played = new DeployRun(setup, hooks);
  const events = eventsOf(setup.rollout, played.next.keepsInstanceIds);
  for (const [index, event] of events.entries()) {
    playEvent(event, played, setup);
    if (!played.isComplete) break;
    played.onSettled();
    hooks.onProgress?.((index + 1) / events.length);
  }
  played.hazards.checkEnd();
  return played;
}

export function eventsOf(rollout: Rollout, keepsInstanceIds: boolean): RolloutEvent[] {
  const { strategy, isStatefulSet, isLate, oldReplicas, replicas, maxUnavailable } = rollout;
  const each = (kind: 'join' | 'leave' | 'restart', numbers: number[]): RolloutEvent[] =>
    numbers.map((replica) => ({ kind, replica }));
  const returnsInTime = keepsInstanceIds && !isLate;
  if (strategy === 'recreate' && !returnsInTime) return [{ kind: 'stop' }, ...each('join', newReplicaNumbers(rollout))];
  if (!isStatefulSet) return deploymentEvents(rollout);

  const surplus = numbersBetween(0, oldReplicas - replicas);
  const kept = numbersBetween(surplus.length, oldReplicas);
  const added = each('join', numbersBetween(oldReplicas, replicas));
  // Static members that have stopped stay in the group until they return, or until their sessions end.
  if (strategy === 'recreate') return [...each('restart', kept), ...added, ...each('leave', surplus)];
  const replaced = returnsInTime
    ? each('restart', kept)
    : inBatches(kept, maxUnavailable).flatMap((batch) => [...each('leave', batch), ...each('join', batch)]);
  return [...each('leave', surplus), ...added, ...replaced];
}

/** A replica stops at once, but takes a while to start. So a new one joins only when no more old ones may stop. */
function deploymentEvents({ oldReplicas, replicas, maxSurge, maxUnavailable }: Rollout): RolloutEvent[] {
  const events: RolloutEvent[] = [];
  for (let left = 0, joined = 0; left < oldReplicas || joined < replicas;) {
    const available = oldReplicas - left + joined;
    const mayStop = left < oldReplicas && (available > replicas - maxUnavailable || available >= replicas + maxSurge);
    events.push(mayStop ? { kind: 'leave', replica: left++ } : { kind: 'join', replica: joined++ });
  }
  return events;
}

function playEvent(event: RolloutEvent, played: DeployRun, { present, rollout }: DeploySetup): void {
  const { simulator, hazards } = played;
  const namesIn = (replica: Replica): string[] => replica.map(({ name }) => name);
  const leave = (members: Replica, title: string): void =>
    playActions(
      simulator,
      'leave',
      title,
      members.map(({ memberId }) => ({ type: 'leave', memberId })),
    );
  if (event.kind === 'stop') return leave(present.flat(), 'All members stop');
  const old = present[event.replica];
  if (event.kind === 'leave') return leave(old, titleOf(namesIn(old), ['leaves', 'leave']));

  const replica = played.next.replica(event.replica);
  if (hazards.isRefused(replica)) {
    played.isComplete = false;
    hazards.reportRefusal(replica);
    if (event.kind !== 'restart') return;
    if (rollout.strategy === 'recreate')
      leave(
        simulator.coordinator.members().map(({ config }) => config),
        'The stopped replicas’ sessions end',
      );
    else leave(old, 'The stopped replica’s session ends');
    return;
  }
  hazards.watch(replica);
  if (event.kind === 'join') {
    const joins = replica.map((config) => ({ type: 'join', config }) as const);
    return playActions(simulator, 'join', titleOf(namesIn(replica), ['joins', 'join']), joins);
  }
  const restarts = replica.map((config, i) => ({ formerId: old[i].memberId, config }));
  for (const { fault } of playRestarts(simulator, titleOf(namesIn(replica), ['restarts', 'restart']), restarts))
    if (fault) hazards.reportRestartFault(fault);
}
