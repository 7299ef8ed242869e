// What each recorded file holds of its group's truth.
import { filesOf, FOLDERS } from './fixtures';
import type { Holds } from './truth';

export const EVERYTHING: Holds = {
  rounds: 'all',
  members: 'all',
  subscriptions: 'whole',
  assignments: true,
  leader: true,
};
const LEADERS_TEXT: Holds = { ...EVERYTHING, subscriptions: 'topics' };
const FOLLOWERS: Holds = { rounds: 'own', members: 'own', assignments: true };

/** By file name, or by folder and file name where one differs. */
const HOLDS: Record<string, Holds> = {
  'wire.pcap': EVERYTHING,
  'kafka-request.log': EVERYTHING,
  '00000000000000000000.log': EVERYTHING,
  'formatter.txt': EVERYTHING,
  'dump-log.txt': EVERYTHING,
  'server.log': { rounds: 'all', leader: true },
  'describe-members.txt': { rounds: 'last', members: 'all', assignments: true },
  'describe-offsets.txt': { rounds: 'last', members: 'busy', assignments: true },
  'describe-state.txt': { rounds: 'none' },
  'kafkajs-describeGroups.json': { rounds: 'last', members: 'all', subscriptions: 'whole', assignments: true },
  'sticky-v0-double-assignment/dump-log.txt': { rounds: 'all', members: 'all', assignments: true },
  'sticky-v0-double-assignment/formatter.txt': { rounds: 'all', members: 'all' },
  'billing-1.log': LEADERS_TEXT,
  'rollup-1.log': LEADERS_TEXT,
  'indexer-1.log': LEADERS_TEXT,
  'resize-1.log': EVERYTHING,
  'pager-1.log': { ...EVERYTHING, subscriptions: undefined },
  'app-1.log': { ...EVERYTHING, subscriptions: undefined },
  ...Object.fromEntries(
    ['billing-2', 'billing-3', 'old-1', 'app-2', 'app-3', 'rollup-2', 'indexer-2', 'pager-2', 'aio-1'].map((client) => [
      `${client}.log`,
      FOLLOWERS,
    ]),
  ),
  ...Object.fromEntries(
    ['resize-2', 'py2-1', 'py3-1', 'checkout-2', 'checkout-3', 'mid-1'].map((client) => [
      `${client}.log`,
      { ...FOLLOWERS, subscriptions: 'whole', leader: true },
    ]),
  ),
};

export const CASES = FOLDERS.filter((folder) => folder !== 'kip-848').flatMap((folder) =>
  filesOf(folder).flatMap((file) => {
    const holds = HOLDS[`${folder}/${file}`] ?? HOLDS[file];
    return holds ? { folder, file, path: `${folder}/${file}`, holds, client: file.replace('.log', '') } : [];
  }),
);
