// When Kubernetes' controllers create and terminate pods. They know nothing of Kafka.
import { newReplicaNumbers, numbersBetween, type Rollout } from './rollout';

/** Each callback runs later on the clock, or never. */
export interface Pods {
  create(number: number, onAvailable: () => void): void;
  terminate(number: number, onEnded: () => void): void;
}

/** Some work that calls `onDone` when it has finished. */
type Task = (onDone: () => void) => void;

export function startRollout(rollout: Rollout, pods: Pods): void {
  const { strategy, isStatefulSet, oldReplicas, replicas, maxUnavailable } = rollout;
  const create =
    (number: number): Task =>
    (onDone) =>
      pods.create(number, onDone);
  const terminate =
    (number: number): Task =>
    (onDone) =>
      pods.terminate(number, onDone);
  const replace = (number: number): Task => inTurn([terminate(number), create(number)]);

  if (strategy === 'recreate') {
    const stopAll = inTurn(numbersBetween(0, oldReplicas).map(terminate), Infinity);
    const startAll = inTurn(newReplicaNumbers(rollout).map(create), Infinity);
    inTurn([stopAll, startAll])(() => {});
  } else if (isStatefulSet) {
    // A StatefulSet is scaled, one pod at a time, before any pod is updated.
    const surplus = Math.max(0, oldReplicas - replicas);
    const scale = [...numbersBetween(oldReplicas, replicas).map(create), ...numbersBetween(0, surplus).map(terminate)];
    inTurn([...scale, inTurn(numbersBetween(surplus, oldReplicas).map(replace), maxUnavailable)])(() => {});
  } else {
    rollDeployment(rollout, pods);
  }
}

/** A pod that is terminating counts neither towards the surge nor as available, so its replacement is created at once. */
function rollDeployment({ oldReplicas, replicas, maxSurge, maxUnavailable }: Rollout, pods: Pods): void {
  let created = 0;
  let available = 0;
  let terminated = 0;
  const reconcile = (): void => {
    while (terminated < oldReplicas && oldReplicas - terminated + available > replicas - maxUnavailable)
      pods.terminate(terminated++, () => {});
    while (created < replicas && oldReplicas - terminated + created < replicas + maxSurge) {
      pods.create(created++, () => {
        available++;
        reconcile();
      });
    }
  };
  reconcile();
}

/** One task that does these in order, with at most `atOnce` of them under way. */
function inTurn(tasks: readonly Task[], atOnce = 1): Task {
  return (onDone) => {
    let started = 0;
    let finished = 0;
    const startMore = (): void => {
      if (finished === tasks.length) onDone();
      while (started < tasks.length && started - finished < atOnce) {
        tasks[started++](() => {
          finished++;
          startMore();
        });
      }
    };
    startMore();
  };
}
