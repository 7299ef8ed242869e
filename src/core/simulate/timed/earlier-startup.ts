// How long the pods of an earlier deploy took to start. Kafka does not see a pod's creation, but Kubernetes creates most
// pods when it stops others. So a start-up shows as a gap: the time from an old member's leave to a new member's join.
import type { Group } from '../../model/model';
import { type MemberChange, newestDeploy } from './earlier-deploy';
import { toTenth } from './many-runs';
import type { Timings } from './timings';

/** The same as the default of a run, so that a run has the gaps that the earlier deploy had. */
const USUAL_SHUTDOWN = 1;

/** Below this many seconds, a gap is more likely a consumer that reconnects than a process that starts. */
const SHORTEST_GAP = 1;
/** A round ends up to a heartbeat after the change that caused it, which is too coarse to measure a shorter gap. */
const SHORTEST_GAP_IN_HEARTBEATS = 5;
const USUAL_HEARTBEAT_MILLIS = 3000;

/** A gap agrees with the others if it is within this share of their median. */
const TOLERANCE = 0.4;
const LEAST_SHARE_THAT_AGREES = 0.9;
const FEWEST_GAPS = 2;

const FEWEST_PODS_FOR_JITTER = 5;
/** The consumers of one pod join within this many seconds of each other. */
const SAME_POD = 0.1;

/** Empty unless the newest deploy shows its start-up clearly. */
export function earlierStartup(
  group: Group,
  shutdown = USUAL_SHUTDOWN,
): Partial<Pick<Timings, 'startup' | 'startupJitter'>> {
  const deploy = newestDeploy(group);
  if (!deploy?.changes.every(({ isStartOrClose }) => isStartOrClose)) return {};
  const { changes, isFromRounds } = deploy;
  const joins = changes.filter(({ isJoin }) => isJoin).map(secondsOf);
  const leaves = changes.filter(({ isJoin }) => !isJoin).map(secondsOf);
  const surge = surgeOf(changes);
  const leavesBeforeFirstJoin = changes.findIndex(({ isJoin }) => isJoin);
  const isRecreate = leavesBeforeFirstJoin === leaves.length;
  // The first round of an empty group waits for the initial delay and its extensions, whose length is not known.
  if (isRecreate && isFromRounds) return {};

  const gaps = joins.flatMap((join, index) => {
    if (isRecreate) return join - leaves[leaves.length - 1];
    if (index >= surge) return join - leaves[index - surge];
    // The surge pods are created as the deploy begins. That moment shows only if old pods are stopped then too.
    return leavesBeforeFirstJoin > 0 ? join - leaves[0] : [];
  });
  const agreeing = gapsThatAgree(gaps);
  if (agreeing.length < FEWEST_GAPS) return {};
  const gap = agreeing.reduce((sum, each) => sum + each) / agreeing.length;
  const heartbeat = (group.timeouts?.heartbeatMs ?? USUAL_HEARTBEAT_MILLIS) / 1000;
  if (gap < (isFromRounds ? Math.max(SHORTEST_GAP, SHORTEST_GAP_IN_HEARTBEATS * heartbeat) : SHORTEST_GAP)) return {};
  // Surge pods are created together. If they joined far apart, the extra members were old pods that stopped slowly.
  if (surge > 0 && joins[surge - 1] - joins[0] > 2 * TOLERANCE * gap) return {};

  // Only a Deployment has a surge, and it creates a pod when the old one is told to stop. Recreate and a StatefulSet
  // create it when the old one has ended. A Deployment with no surge looks like a StatefulSet, and is taken for one.
  const startup = toTenth(surge > 0 ? gap + shutdown : gap);
  const pods = countPods(joins.slice(-gaps.length));
  if (isFromRounds || pods < FEWEST_PODS_FOR_JITTER) return { startup };
  // On average, n even draws span (n - 1) / (n + 1) of the range from which they are drawn.
  const range = ((agreeing[agreeing.length - 1] - agreeing[0]) * (pods + 1)) / (pods - 1);
  return { startup, startupJitter: toTenth(range / 2) };
}

function secondsOf({ at }: MemberChange): number {
  return at.millis / 1000;
}

/** The most members that the group had above its size before the deploy. */
function surgeOf(changes: readonly MemberChange[]): number {
  let extra = 0;
  let most = 0;
  for (const { isJoin } of changes) {
    extra += isJoin ? 1 : -1;
    most = Math.max(most, extra);
  }
  return most;
}

/** Shortest first. Empty if many gaps differ, because the joins were then not paired with the leaves that led to them. */
function gapsThatAgree(gaps: readonly number[]): number[] {
  const sorted = gaps.toSorted((a, b) => a - b);
  const median = sorted[Math.floor(sorted.length / 2)];
  const agreeing = sorted.filter((gap) => Math.abs(gap - median) <= TOLERANCE * median);
  return agreeing.length >= LEAST_SHARE_THAT_AGREES * gaps.length ? agreeing : [];
}

function countPods(joins: readonly number[]): number {
  return joins.filter((join, index) => index === 0 || join - joins[index - 1] > SAME_POD).length;
}
