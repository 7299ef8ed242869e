import { type ClientModel, NON_JAVA_LEADER_RULES } from './client-model';

export const AIOKAFKA: ClientModel = {
  name: 'aiokafka',
  software: /^aiokafka/,
  couldHaveLed: ({ assignmentVersion, assignmentUserData }) => assignmentVersion === 0 && assignmentUserData !== 'null',
  // Its user data has a generation field, but nothing ever sets it.
  subscriptionFormat: () => ({ version: 0, layout: 'sticky-v1', hasGeneration: false }),
  hasStaticMembership: true,
  assignors: ['sticky', 'range', 'roundrobin'],
  defaultAssignors: ['roundrobin'],
  acceptsMixedAssignors: false,
  isCooperative: () => false,
  kip848Support: null,
  timing: {
    heartbeat: 3,
    sessionTimeout: 10,
    rebalanceTimeout: null,
    stepsThatPoll: 'none',
    restartsHeartbeat: true,
    refusedJoinBackoff: null,
  },
  onDroppedTopic: 'rejoins',
  leaderRules: {
    ...NON_JAVA_LEADER_RULES,
    name: 'aiokafka',
    eagerClaims: 'v1',
    cooperativeClaims: null,
    memberOrder: 'as-received',
    claimRanking: 'newest-then-first',
    waitsOnlyForLastOwner: false,
    quota: null,
  },
  exactAssignors: [],
};
