import type { Leader } from '../assign/leaders';
import { namesOf } from '../group/member';
import type { Round } from '../group/model';
import { listOf } from '../words';
import type { Scenario } from './scenario';

/** The reasons why the real leader's plan may differ. None means that the preview is exact. */
export function caveatsOf(round: Round, scenario: Scenario, leader: Leader): string[] {
  const nameOf = namesOf(round.members);
  const staying = round.members.filter(({ memberId }) => !scenario.remove?.includes(memberId));
  const unreadable = staying.filter(
    ({ subscription, assignment }) => !subscription?.value || assignment?.value === null,
  );
  // Only Java from 3.4 on writes a v3 assignment.
  const isOtherClient = round.members.some(({ assignment }) => (assignment?.value?.version ?? 3) < 3);
  return [
    !leader.isExact && `A ${leader.label} leader is approximated by the rules of Java 3.8+.`,
    isOtherClient &&
      !scenario.leader &&
      !round.leaderClient &&
      'The last assignment was not written by a recent Java client, so the real leader may place partitions differently.',
    (!!scenario.add || !!scenario.pause?.length) &&
      'A member that joins gets a random id, and ids decide ties. Which member gets which partition may differ.',
    staying.some(({ subscription }) => subscription?.value?.rack) &&
      'Members have racks. If replicas are not in every rack, the real leader also places partitions by rack.',
    unreadable.length > 0 &&
      `The bytes of ${listOf(unreadable.map(({ memberId }) => nameOf(memberId)))} do not decode, so the usual topics are assumed.`,
  ].filter((caveat) => caveat !== false);
}
