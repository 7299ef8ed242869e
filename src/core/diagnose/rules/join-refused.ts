import { groupBy } from '../../collections';
import type { ClientSettings } from '../../clients/settings';
import type { Group, GroupEvent } from '../../model/model';
import { unsupportedAssignorIn, type UpgradeObstacle, upgradeObstacleIn } from '../../protocol/reasons';
import { durationInWords, printable } from '../../words';
import { memberNameIn, namesInWords, clientSettingsFor, findingFromEvents, whenInWords } from '../event-findings';
import type { Finding } from '../finding';

/**
 * One finding for each reason that a join was refused. A lack of a common assignor is reported by no-common-assignor.ts
 * instead, and settings that the client itself refused by invalid-config.ts.
 */
export function joinRefused(group: Group): Finding[] {
  const refusals = group.events.filter(
    ({ kind, cause }) => kind === 'join-refused' && cause !== 'no-common-assignor' && cause !== 'invalid-config',
  );
  // A refusal is often logged twice, as a line and as an exception, and only one of the two may give the reason.
  const explained = refusals.filter(({ cause }) => cause !== null);
  return [...groupBy(explained.length > 0 ? explained : refusals, ({ cause }) => cause).values()].map((events) => {
    const { reason, advice } =
      explainRefusedUpgrade(events) ??
      explainUnsupportedAssignor(events) ??
      explainRefusal(events[events.length - 1], clientSettingsFor(group, events));
    const names = events.map(memberNameIn);
    return findingFromEvents(group, events, {
      code: 'join-refused',
      severity: 'error',
      title: `${namesInWords(names)} ${new Set(names.filter(Boolean)).size > 1 ? 'were' : 'was'} refused: ${reason}.`,
      details: [
        `${whenInWords(events.slice(-1))} A refused member reads nothing, and a deploy that waits for it stalls.`.trim(),
        advice,
      ],
    });
  });
}

const REFUSED_UPGRADES: Record<UpgradeObstacle, { why: string; advice: string }> = {
  'user-data': {
    why: 'its assignments have user data',
    advice:
      'A custom assignor, Sarama’s sticky, librdkafka’s cooperative-sticky and Kafka Streams all write user data. Switch the classic members to range or roundrobin first, or stop them all: an empty group can always move.',
  },
  malformed: {
    why: 'it cannot read a member’s subscription or assignment',
    advice: 'kafka-go writes such a subscription. Stop all the classic members first: an empty group can always move.',
  },
  disabled: {
    why: 'online upgrades are turned off',
    advice:
      'Set group.consumer.migration.policy on the brokers to bidirectional or upgrade, or stop all the classic members first.',
  },
  'not-a-consumer-group': {
    why: 'its members are not consumers',
    advice: 'Another kind of client, such as Kafka Connect, uses this group id. Give the consumers another one.',
  },
  'too-large': {
    why: 'it has more members than group.consumer.max.size allows',
    advice: 'Run fewer consumers, or raise group.consumer.max.size on the brokers.',
  },
};

/** Undefined unless one of the events has the broker's reason for refusing an upgrade. librdkafka does not log it. */
function explainRefusedUpgrade(events: readonly GroupEvent[]): { reason: string; advice: string } | undefined {
  const obstacle = events.map(({ text }) => upgradeObstacleIn(text ?? '')).findLast(Boolean);
  if (!obstacle) return undefined;
  const { why, advice } = REFUSED_UPGRADES[obstacle];
  return { reason: `the broker will not move this group to KIP-848, because ${why}`, advice };
}

/** Undefined unless one of the events has the broker's list of its assignors. */
function explainUnsupportedAssignor(events: readonly GroupEvent[]): { reason: string; advice: string } | undefined {
  const refusal = events.map(({ text }) => unsupportedAssignorIn(text ?? '')).findLast(Boolean);
  if (!refusal) return undefined;
  return {
    reason: `the broker has no assignor named ${printable(refusal.asked)}`,
    advice: `Set group.remote.assignor to ${refusal.supported.join(' or ')}, or remove it to get the broker’s default.`,
  };
}

function explainRefusal(
  { cause, timeoutMs, text }: GroupEvent,
  { sessionTimeout }: ClientSettings,
): { reason: string; advice: string } {
  switch (cause) {
    case 'group-full':
      return {
        reason: 'the group has as many members as the broker allows',
        advice:
          'Run fewer consumers, or raise group.max.size on the brokers (group.consumer.max.size under KIP-848). A deploy needs room for its surge too.',
      };
    case 'invalid-session-timeout':
      return {
        reason: `the broker does not allow its ${sessionTimeout}${timeoutMs === null ? '' : ` of ${durationInWords(timeoutMs)}`}`,
        advice: `Set ${sessionTimeout} between the broker’s group.min.session.timeout.ms and group.max.session.timeout.ms, which are 6 s and 30 min by default.`,
      };
    case 'not-authorized':
      return {
        reason: 'it is not authorized to use the group',
        advice:
          'Give its user the Read permission on the group, and check that the group id is the one that the ACL names.',
      };
    case 'protocol-not-supported':
      return {
        reason: 'the broker does not support the group protocol or the assignor that it asks for',
        advice:
          'group.protocol=consumer needs Kafka 4 with that protocol turned on, and a group.remote.assignor that the broker has. Until then, use group.protocol=classic.',
      };
    case 'migration-refused':
      return {
        reason: 'the broker will not move this group between the classic protocol and KIP-848',
        advice:
          'The broker’s log says why, in a line with “Cannot upgrade classic group”. Check group.consumer.migration.policy on the brokers. A group with a custom assignor can move only while it is empty, so stop all its members first.',
      };
    default:
      return {
        reason: 'the coordinator would not let it join',
        advice: text === null ? 'Look in its log for the error.' : `Its log says: ${printable(text)}`,
      };
  }
}
