import { claimOf, namesOf, showsClaim, sortedByName } from '../group/member';
import type { Round } from '../group/model';
import { hasPlan, ownersIn } from '../group/owners';
import { holdersOf } from '../group/partitions';
import { teamsIn } from '../group/teams';
import { isHandover, isReconciling } from '../history/handover';
import type { Scene } from './finding';

export function sceneOf(rounds: readonly Round[], index: number): Scene {
  const round = rounds[index];
  const nameOf = namesOf(round.members);
  const claimants = sortedByName(round.members, nameOf).flatMap((member) => {
    const claim = claimOf(member, round.protocol);
    // A claim whose generation the source hides can be neither ranked nor faulted.
    return claim && (claim.generation !== null || showsClaim(member)) ? [{ member, claim }] : [];
  });
  let holders: Scene['claimantsOf'] | undefined;
  // Streams places tasks and standbys by rules of its own, so its partitions are not judged.
  const isJudged = round.protocol !== 'stream';
  const handsOver = isHandover(round, rounds[index - 1]);
  const isSettled = isJudged && hasPlan(round) && !handsOver && !isReconciling(round) && !ownersIn(round).hasDoubles;
  return {
    round,
    rounds,
    index,
    nameOf,
    claimants,
    claimantsOf: (topic, partition) =>
      (holders ??= holdersOf(claimants, ({ claim }) => claim.partitions))(topic, partition),
    settled: isSettled ? ownersIn(round) : null,
    isSurelySettled: isSettled && handsOver === false,
    teams: isJudged ? teamsIn(round) : null,
  };
}
