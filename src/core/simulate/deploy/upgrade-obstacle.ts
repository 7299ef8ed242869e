// Why a broker would refuse to move a running classic group to KIP-848.
import type { UpgradeObstacle } from '../../clients/client-model';
import { sendsV1WithoutOwnedPartitions } from '../../clients/round-bytes';
import { hasCustomAssignor } from './protocols';
import type { DeploySetup } from './setup';

/** Null if the broker can convert the present members. `assignor` is the one that the group runs. */
export function upgradeObstacleOf(setup: DeploySetup, assignor: string): UpgradeObstacle | null {
  const { round, choice } = setup;
  const isAsRecorded = recordedBytesApply(setup, assignor);
  const members = isAsRecorded ? round.members : [];
  if (members.some(sendsV1WithoutOwnedPartitions)) return 'short-subscription';
  if (members.some(({ assignment }) => assignment?.value?.userData?.bytes.length)) return 'user-data';
  return choice.leader.blocksUpgrade?.(assignor) ?? null;
}

/**
 * The recorded bytes say nothing of another assignor or client that the user asks about. A custom assignor writes its
 * own bytes, whichever client runs it.
 */
export function recordedBytesApply({ round, spec }: DeploySetup, assignor: string): boolean {
  if (spec.assignors && assignor !== round.protocol) return false;
  return spec.leader === undefined || hasCustomAssignor(round);
}

/** The cause, the broker's own words, and the ways round it. */
export function explainObstacle(obstacle: UpgradeObstacle): string {
  const stopAll = 'stop every member before the first new one starts, as an empty group always converts';
  if (obstacle === 'short-subscription') {
    return `The members’ subscriptions lack a field that their version calls for, as those of kafka-go do, so the broker says "the embedded consumer protocol is malformed". To move, ${stopAll}.`;
  }
  const cause =
    'The members’ assignments have user data, which the broker cannot carry over, so it says "an unsupported custom assignor is in use".';
  return `${cause} To move, ${stopAll}. Or first switch to an assignor that has none, such as range.`;
}
