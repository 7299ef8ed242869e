import type { Subscription, UserData } from '../model/model';
import { Cursor } from '../assign/cursor';
import type { DenseGroup } from '../assign/dense-group';
import { staticMembersFirst } from '../assign/member-order';
import type { Ownership } from '../assign/ownership';
import {
  assignPythonRange,
  assignPythonRoundRobin,
  firstSkip,
  mixesStaticAndDynamic,
} from '../assign/python-static-members';
import { assignPythonSticky } from '../assign/python-sticky';
import { assignRoundRobin } from '../assign/round-robin';
import { TopicTable } from '../assign/topic-table';
import { type ClientModel, NON_JAVA_LEADER_RULES, offersOnlyCooperative } from './client-model';

const EAGER_ASSIGNORS = ['sticky', 'range', 'roundrobin'];
const ALL_ASSIGNORS = ['sticky', 'cooperative-sticky', 'range', 'roundrobin'];

/** aiokafka began as a copy of this release line, and still assigns as it does. */
export const KAFKA_PYTHON_2_2: ClientModel = {
  name: 'kafka-python-2.2',
  releases: '2.2 and earlier',
  couldHaveLed: ({ assignmentVersion, assignmentUserData }) => assignmentVersion === 0 && assignmentUserData !== 'null',
  subscriptionFormat: () => ({ version: 0, layout: 'sticky-v1', hasGeneration: true }),
  couldHaveSent: sentWithLayout('sticky-v1'),
  hasStaticMembership: false,
  subscribedTopicOrder: (protocol) => (protocol === 'cooperative-sticky' ? 'sorted' : 'random'),
  claimsInAssignedOrder: true,
  sendsEmptyUserData: true,
  assignors: EAGER_ASSIGNORS,
  defaultAssignors: ['range', 'roundrobin'],
  acceptsMixedAssignors: false,
  isCooperative: () => false,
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
  plansBeforeMetadata: true,
  leaderRules: {
    ...NON_JAVA_LEADER_RULES,
    name: 'kafka-python-2.2',
    subscriptionVersion: 0,
    eagerClaims: 'v1',
    cooperativeClaims: null,
    // The algorithm needs to see claims on topics that have no subscriber. It gives no such partition to anybody.
    keepsNonexistentPartitions: true,
    memberOrder: 'as-received',
    claimRanking: 'newest-with-previous-owner-last-in-0',
    waitsOnlyForLastOwner: true,
    quota: null,
    balanceTolerance: 0,
    sortsByInstanceId: false,
  },
  algorithms: { sticky: (group) => assignPythonSticky(group, { isCooperative: false, returnsBothPartitions: false }) },
  exactAssignors: EAGER_ASSIGNORS,
};

const KAFKA_PYTHON_2_3: ClientModel = {
  ...KAFKA_PYTHON_2_2,
  name: 'kafka-python-2.3',
  releases: '2.3',
  hasStaticMembership: true,
  leaderRules: { ...KAFKA_PYTHON_2_2.leaderRules, name: 'kafka-python-2.3', sortsByInstanceId: true },
  algorithms: { ...KAFKA_PYTHON_2_2.algorithms, range: assignPythonRange, roundrobin: assignPythonRoundRobin },
};

export const KAFKA_PYTHON_3: ClientModel = {
  ...KAFKA_PYTHON_2_3,
  name: 'kafka-python-3',
  releases: '3.0 and later',
  couldHaveLed: ({ protocol, assignmentVersion, assignmentUserData, hasOnlyPrefixedClaims }) =>
    assignmentUserData === 'empty' &&
    (protocol === 'cooperative-sticky' ? assignmentVersion === 1 : assignmentVersion === 0 && hasOnlyPrefixedClaims),
  subscriptionFormat: (protocol) =>
    protocol === 'cooperative-sticky'
      ? { version: 1, layout: null, hasGeneration: false }
      : { ...KAFKA_PYTHON_2_2.subscriptionFormat(protocol), layout: 'kafka-python-3' },
  couldHaveSent: sentWithLayout('kafka-python-3'),
  assignors: ALL_ASSIGNORS,
  isCooperative: offersOnlyCooperative,
  timing: { ...KAFKA_PYTHON_2_3.timing, sessionTimeout: 45 },
  leaderRules: {
    ...KAFKA_PYTHON_2_3.leaderRules,
    name: 'kafka-python-3',
    subscriptionVersion: 3,
    throwsOnShortSubscription: true,
    eagerClaims: 'v1-with-prefix',
    cooperativeClaims: 'subscription',
  },
  algorithms: {
    ...KAFKA_PYTHON_2_3.algorithms,
    sticky: (group) => assignPythonSticky(group, { isCooperative: false, returnsBothPartitions: true }),
    'cooperative-sticky': (group) => assignPythonSticky(group, { isCooperative: true, returnsBothPartitions: true }),
  },
  exactAssignors: ALL_ASSIGNORS,
};

/**
 * kafka-python of an unknown release. As a leader, it acts as the release that the members' bytes point to, and its plan
 * has a caveat where they leave a choice that matters. As a member, it acts as version 2, except under the assignor that
 * only version 3 has.
 */
export const KAFKA_PYTHON: ClientModel = {
  ...KAFKA_PYTHON_3,
  name: 'kafka-python',
  releases: 'any release',
  software: /^kafka-python/,
  couldHaveLed: ({ assignmentVersion, assignmentUserData }) => assignmentVersion <= 1 && assignmentUserData !== 'null',
  subscriptionFormat: (protocol) =>
    (protocol === 'cooperative-sticky' ? KAFKA_PYTHON_3 : KAFKA_PYTHON_2_3).subscriptionFormat(protocol),
  couldHaveSent: sentWithLayout('sticky-v1', 'kafka-python-3'),
  timing: KAFKA_PYTHON_2_3.timing,
  leaderRules: {
    ...KAFKA_PYTHON_3.leaderRules,
    name: 'kafka-python',
    throwsOnShortSubscription: false,
    eagerClaims: 'v1-with-optional-prefix',
  },
  algorithms: {
    ...KAFKA_PYTHON_3.algorithms,
    sticky: stickyOfAnyRelease,
    range: rangeOfAnyRelease,
    roundrobin: roundRobinOfAnyRelease,
  },
};

export const KAFKA_PYTHON_RELEASES: readonly ClientModel[] = [KAFKA_PYTHON_3, KAFKA_PYTHON_2_3, KAFKA_PYTHON_2_2];

/** The model for a name such as `kafka-python-2.2.15`. A version without its last numbers is the latest of that line. */
export function findKafkaPython(name: string): ClientModel | undefined {
  const [, major, minor = '999'] = /^kafka-python-(\d{1,3})(?:\.(\d{1,3})(?:\.\d{1,3})?)?$/.exec(name) ?? [];
  if (!major) return undefined;
  if (Number(major) >= 3) return KAFKA_PYTHON_3;
  return Number(major) === 2 && Number(minor) >= 3 ? KAFKA_PYTHON_2_3 : KAFKA_PYTHON_2_2;
}

/** A claim in user data comes only in a subscription v0. With no claim, the user data has zero bytes and is not null. */
function sentWithLayout(...layouts: UserData['layout'][]): (subscription: Subscription) => boolean {
  return ({ version, userData }) =>
    !!userData && (userData.layout === 'empty' ? version <= 1 : version === 0 && layouts.includes(userData.layout));
}

function stickyOfAnyRelease(group: DenseGroup): Ownership {
  const cursor = new Cursor(new TopicTable([]));
  const hasPrefix = group.input.members
    .filter((_, member) => group.members[member].claim?.length)
    .map(({ metadata }) => {
      // The subscription's version, its topics and the length of its user data come before the claim.
      cursor.open(metadata, 2).topics();
      cursor.int32();
      return cursor.int16() === 1;
    });
  if (new Set(hasPrefix).size > 1)
    askForRelease(group, 'Versions 2 and 3 of kafka-python cannot read each other’s claims, but this plan uses all.');
  return assignPythonSticky(group, { isCooperative: false, returnsBothPartitions: hasPrefix.includes(true) });
}

function rangeOfAnyRelease(group: DenseGroup): Ownership {
  warnOfStaticMembers(group);
  return assignPythonRange(group);
}

function roundRobinOfAnyRelease(group: DenseGroup): Ownership {
  warnOfStaticMembers(group);
  if (group.members.some(({ groupInstanceId }) => groupInstanceId !== null)) return assignPythonRoundRobin(group);
  if (firstSkip(group, staticMembersFirst(group)))
    askForRelease(group, 'From 2.3, kafka-python would throw here, as its roundrobin needs equal subscriptions.');
  return assignRoundRobin(group);
}

/** If all members are static then so is the leader, which shows that it runs 2.3 or later. */
function warnOfStaticMembers(group: DenseGroup): void {
  if (mixesStaticAndDynamic(group))
    askForRelease(group, 'Before 2.3, kafka-python ignores instance ids, but this plan uses them.');
}

function askForRelease({ caveats }: DenseGroup, reason: string): void {
  caveats.add(`${reason} Choose the leader’s release, such as kafka-python-2.2 or kafka-python-3.`);
}
