import { type ClientModel, NON_JAVA_LEADER_RULES, offersOnlyCooperative } from './client-model';

/**
 * kafka-python 2 and 3. Only 3 has `cooperative-sticky`. Under `sticky`, 3 puts a version before its claim: the model
 * reads both layouts, and writes that of 2.
 */
export const KAFKA_PYTHON: ClientModel = {
  name: 'kafka-python',
  software: /^kafka-python/,
  couldHaveLed: ({ assignmentVersion, assignmentUserData }) => assignmentVersion <= 1 && assignmentUserData !== 'null',
  subscriptionFormat: (protocol) =>
    protocol === 'cooperative-sticky'
      ? { version: 1, layout: null, hasGeneration: false }
      : { version: 0, layout: 'sticky-v1', hasGeneration: true },
  hasStaticMembership: true,
  assignors: ['sticky', 'cooperative-sticky', 'range', 'roundrobin'],
  defaultAssignors: ['range', 'roundrobin'],
  acceptsMixedAssignors: false,
  isCooperative: offersOnlyCooperative,
  kip848Support: null,
  timing: {
    heartbeat: 3,
    sessionTimeout: 10,
    rebalanceTimeout: 300,
    stepsThatPoll: 'all',
    restartsHeartbeat: true,
    refusedJoinBackoff: null,
  },
  onDroppedTopic: 'rejoins',
  leaderRules: {
    ...NON_JAVA_LEADER_RULES,
    name: 'kafka-python',
    eagerClaims: 'v1-with-optional-prefix',
    cooperativeClaims: 'subscription',
    memberOrder: 'as-received',
    claimRanking: 'newest-then-first',
    waitsOnlyForLastOwner: true,
    quota: null,
  },
  exactAssignors: [],
};
