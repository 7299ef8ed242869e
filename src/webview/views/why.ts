// Why a partition is where it is.
import type { Round } from '../../core/model/model';
import type { Scenario } from '../../core/simulate/what-if/scenario';
import type { TopicPartition, Why } from '../../core/simulate/what-if/reason';
import { whyPreviewed, whyRecorded } from '../../core/simulate/what-if/why';
import type { LoadedGroup } from './loaded-group';

/** Why the partition went to its owner in a recorded round. */
export function recordedReasons({ group, cache }: LoadedGroup, round: Round, target: TopicPartition): Why[] {
  return whyRecorded(group, round, target, cache);
}

/** Why the partition goes to its owner in a what-if. */
export function previewedReasons(
  { group, cache }: LoadedGroup,
  round: Round,
  scenario: Scenario,
  target: TopicPartition,
): Why[] {
  return whyPreviewed(group, round, scenario, target, cache);
}
