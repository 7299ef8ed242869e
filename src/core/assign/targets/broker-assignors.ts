import { UserError } from '../../errors';
import { printable } from '../../words';
import { assignRangeTargets } from './range';
import { hasEqualSubscriptions, type TargetGroup } from './target-group';
import { assignUniformDiffering } from './uniform-differing';
import { assignUniformEqual, type ExtrasRule } from './uniform-equal';

/** The assignors that come with Kafka's broker. A broker may be given others, which have no models. */
export const BROKER_ASSIGNORS: readonly string[] = ['uniform', 'range'];

export const DEFAULT_BROKER_ASSIGNOR = 'uniform';

/** By member: its new target, in no fixed order. A target that does not change may be the array that was given. */
export function runBrokerAssignor(assignor: string, group: TargetGroup, extras: ExtrasRule): Int32Array[] {
  if (!BROKER_ASSIGNORS.includes(assignor)) {
    throw new UserError(
      `There is no model of the server assignor "${printable(assignor)}". The models are uniform and range.`,
    );
  }
  if (group.members.length === 0) return [];
  if (assignor === 'range') return assignRangeTargets(group);
  return hasEqualSubscriptions(group.members) ? assignUniformEqual(group, extras) : assignUniformDiffering(group);
}
