import { assignLibrdkafkaRange, assignLibrdkafkaRoundRobin } from '../assign/librdkafka/eager';
import { assignLibrdkafkaSticky } from '../assign/librdkafka/sticky';
import { outlineOf } from '../assign/librdkafka/subscription';
import { type ClientModel, NON_JAVA_LEADER_RULES, offersOnlyCooperative } from './client-model';

/** librdkafka 2.6.1 and later, and the clients that wrap it, such as confluent-kafka for Python, Go and .NET. */
export const LIBRDKAFKA: ClientModel = {
  name: 'librdkafka',
  software: /rdkafka|^confluent-kafka/,
  // It subscribes in a later version than it assigns in, and copies each member's user data into the assignment.
  couldHaveLed: ({ protocol, assignmentVersion, assignmentUserData, subscriptionVersions }) =>
    assignmentVersion === 0 &&
    assignmentUserData !== 'null' &&
    protocol !== 'sticky' &&
    subscriptionVersions.some((version) => version > 0),
  subscriptionFormat: (protocol) =>
    protocol === 'cooperative-sticky'
      ? { version: 3, layout: 'sticky-v1', hasGeneration: true }
      : { version: 3, layout: null, hasGeneration: false },
  couldHaveSent: ({ version, userData }) =>
    version === 3 && (userData?.layout === 'empty' || userData?.layout === 'sticky-v1'),
  hasStaticMembership: true,
  assignors: ['cooperative-sticky', 'range', 'roundrobin'],
  defaultAssignors: ['range', 'roundrobin'],
  acceptsMixedAssignors: false,
  isCooperative: offersOnlyCooperative,
  kip848Support: 'Use librdkafka 2.12 or later, and set group.protocol=consumer.',
  // It sends each member's user data back in the assignment, and a sticky member has some from its second generation on.
  blocksUpgrade: (assignor) => (assignor === 'cooperative-sticky' ? 'user-data' : null),
  timing: {
    heartbeat: 3,
    sessionTimeout: 45,
    rebalanceTimeout: 300,
    stepsThatPoll: 'callbacks',
    restartsHeartbeat: false,
    refusedJoinBackoff: 2,
  },
  onDroppedTopic: 'reads-it',
  leaderRules: {
    ...NON_JAVA_LEADER_RULES,
    name: 'librdkafka',
    eagerClaims: null,
    cooperativeClaims: 'subscription',
    memberOrder: 'as-received',
    claimRanking: 'any-tie-drops-all',
    waitsOnlyForLastOwner: true,
    quota: null,
    balanceTolerance: 0,
    racks: 'exact',
  },
  refusesSubscription: (metadata) => outlineOf(metadata) === null,
  notesOnDifferingSubscriptions: {
    'cooperative-sticky':
      'The leader is taken to run librdkafka 2.6.1 or later. With differing subscriptions, an older one can stop balancing early or never finish.',
  },
  algorithms: {
    'cooperative-sticky': assignLibrdkafkaSticky,
    range: assignLibrdkafkaRange,
    roundrobin: assignLibrdkafkaRoundRobin,
  },
  exactAssignors: ['cooperative-sticky', 'range', 'roundrobin'],
};
