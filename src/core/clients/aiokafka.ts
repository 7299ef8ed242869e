import type { ClientModel } from './client-model';
import { KAFKA_PYTHON_2_2 } from './kafka-python';

/** aiokafka has static members, but as a leader it ignores their instance ids. */
export const AIOKAFKA: ClientModel = {
  ...KAFKA_PYTHON_2_2,
  name: 'aiokafka',
  releases: undefined,
  software: /^aiokafka/,
  // Its user data has a generation field, but nothing ever sets it.
  subscriptionFormat: (protocol) => ({ ...KAFKA_PYTHON_2_2.subscriptionFormat(protocol), hasGeneration: false }),
  hasStaticMembership: true,
  defaultAssignors: ['roundrobin'],
  timing: { ...KAFKA_PYTHON_2_2.timing, rebalanceTimeout: null, stepsThatPoll: 'none' },
  plansBeforeMetadata: false,
  leaderRules: { ...KAFKA_PYTHON_2_2.leaderRules, name: 'aiokafka' },
};
