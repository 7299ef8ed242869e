import { assignSaramaRoundRobin, assignSaramaSticky } from '../assign/sarama';
import type { Member } from '../model/model';
import { type ClientModel, NON_JAVA_LEADER_RULES, offersOnlyCooperative } from './client-model';

/** Sarama 1.62. Under `sticky`, a member's claim is the user data that its leader sent with the last assignment. */
export const SARAMA: ClientModel = {
  name: 'sarama',
  software: /^sarama/,
  couldHaveLed: ({ protocol, assignmentVersion, assignmentUserData }) =>
    assignmentVersion === 0 &&
    (assignmentUserData === 'null' || (protocol === 'sticky' && assignmentUserData === 'not-empty')),
  subscriptionFormat: (protocol) =>
    protocol === 'sticky'
      ? { version: 2, layout: 'sticky-v1', hasGeneration: true, claimSource: 'assignment' }
      : { version: 2, layout: 'generation-only', hasGeneration: true },
  sendsClaimWithAssignment: true,
  couldHaveSent: ({ version, userData }) =>
    version === 2 || (version < 2 && (!userData || ['sticky-v1', 'generation-only'].includes(userData.layout))),
  hasStaticMembership: true,
  assignors: ['sticky', 'cooperative-sticky', 'range', 'roundrobin'],
  defaultAssignors: ['range'],
  acceptsMixedAssignors: true,
  isCooperative: offersOnlyCooperative,
  kip848Support: null,
  blocksUpgrade: (assignor) => (assignor === 'sticky' ? 'user-data' : null),
  timing: {
    heartbeat: 3,
    sessionTimeout: 10,
    rebalanceTimeout: 60,
    stepsThatPoll: 'callbacks',
    restartsHeartbeat: true,
    refusedJoinBackoff: null,
  },
  onDroppedTopic: 'reads-it',
  leaderRules: {
    ...NON_JAVA_LEADER_RULES,
    name: 'sarama',
    eagerClaims: 'v1-or-v0-else-throw',
    cooperativeClaims: 'by-subscription-version',
    memberOrder: 'as-received',
    claimRanking: 'newest-then-first',
    waitsOnlyForLastOwner: false,
    ignoresClaimOrder: true,
    quota: null,
    balanceTolerance: 0,
    sortsByInstanceId: false,
  },
  algorithms: {
    roundrobin: assignSaramaRoundRobin,
    sticky: (group) => assignSaramaSticky(group, false),
    'cooperative-sticky': (group) => assignSaramaSticky(group, true),
  },
  exactAssignors: ['range', 'roundrobin'],
  randomAssignors: ['sticky', 'cooperative-sticky'],
};

/**
 * Whether a member that sent no claim runs Sarama. Only Sarama subscribes in version 2, and it never does in version 3.
 * In the older versions, the signs are its default client id, or that it has forgotten two assignments in a row. Other
 * clients remember their assignments, though they can miss one.
 */
export function looksLikeSarama({ subscription, clientId }: Member, wasAssignedTwice: boolean): boolean {
  const version = subscription?.value?.version ?? 0;
  if (version >= 2) return version === 2;
  return wasAssignedTwice || /^sarama\b/i.test(clientId ?? '');
}
