import type { Round, TopicOffsets } from '../core/model/model';
import type { GroupWithOrigin } from '../snapshot/write-snapshot';

/** What an export shows: a group, and one of its rounds if it has any. */
export interface RoundSelection {
  group: GroupWithOrigin;
  round: Round | undefined;
  /** False if the user asked for a particular round, and true if they asked for the group as it is now. */
  isCurrentState: boolean;
  /** Offsets describe the group as it is now, so an earlier round has none. */
  offsets: TopicOffsets[] | undefined;
}

/** `index` is a position in the group's rounds. -1 selects the group as it is now. */
export function selectRound(group: GroupWithOrigin, index = -1): RoundSelection {
  const round = group.rounds.at(index);
  return {
    group,
    round,
    isCurrentState: index === -1,
    offsets: round === group.rounds.at(-1) ? group.offsets : undefined,
  };
}
