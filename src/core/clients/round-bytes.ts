import type { Member, Round } from '../model/model';
import { LATEST_VERSION } from '../protocol/consumer';
import type { RoundBytes } from './client-model';

/** `ledRounds` are the recorded rounds that had the same leader as `round`. */
export function roundBytesOf({ protocol, members }: Round, ledRounds: readonly Round[]): RoundBytes {
  // An assignment has no version if the source only printed its partitions.
  const assignments = members.flatMap(({ assignment }) => (assignment?.value?.version == null ? [] : assignment.value));
  const userData = assignments.flatMap((assignment) => assignment.userData ?? []);
  let assignmentUserData: RoundBytes['assignmentUserData'] = 'null';
  if (userData.length > 0) assignmentUserData = userData.some(({ bytes }) => bytes.length > 0) ? 'not-empty' : 'empty';
  const claims = members
    .flatMap(({ subscription }) => subscription?.value?.userData ?? [])
    .filter((each) => each.partitions);
  return {
    protocol,
    hasOnlyPrefixedClaims: claims.length > 0 && claims.every(({ layout }) => layout === 'kafka-python-3'),
    assignmentVersion: assignments.at(0)?.version ?? LATEST_VERSION,
    assignmentUserData,
    subscriptionVersions: [...new Set(members.flatMap(({ subscription }) => subscription?.value?.version ?? []))],
    hasShortSubscription: members.some(sendsV1WithoutOwnedPartitions),
    hasStickyV0: ledRounds.some((round) =>
      round.members.some(({ subscription }) => subscription?.value?.userData?.layout === 'sticky-v0'),
    ),
  };
}

export function sendsV1WithoutOwnedPartitions({ subscription }: Member): boolean {
  return subscription?.value?.version === 1 && !subscription.printed && subscription.value.ownedPartitions === null;
}
