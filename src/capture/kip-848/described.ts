import type { Partitions } from '../../core/model/partitions';
import type { DescribedGroup, DescribedTopic } from '../../core/protocol/kip-848-messages';
import { printedAssignment, printedSubscription } from '../../core/protocol/printed';
import type { Evidence, ObservedKip848Member } from '../evidence';

/** Adds a group from a ConsumerGroupDescribe response, which has every member's target in the broker's own order. */
export function addDescribedGroup(evidence: Evidence, group: DescribedGroup): void {
  const { errorCode, groupId, groupEpoch, assignmentEpoch, assignor } = group;
  if (errorCode !== 0) return;
  evidence.markKip848(groupId);
  const toPartitions = (topics: DescribedTopic[]): Partitions =>
    topics.map(({ topicId, topic, partitions }) => {
      evidence.addTopicId(topicId, topic || null);
      return { topic: topicId, partitions };
    });
  const members = group.members.map(
    ({ topics, rack, assigned, target, isClassic, ...known }): ObservedKip848Member => ({
      ...known,
      subscription: printedSubscription({ topics, rack: rack || undefined }, null, null),
      assignment: printedAssignment(toPartitions(assigned)),
      target: toPartitions(target),
      ...(isClassic !== null && { usesClassicProtocol: isClassic }),
    }),
  );
  const fields = { groupEpoch, assignmentEpoch, protocol: assignor, hasAllMembers: true, order: 'described' } as const;
  if (members.length > 0) evidence.addTarget(groupId, fields, members);
}
