// What the coordinator logged about its groups. Unlike a client's view, this is the same for every library and protocol.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Broker } from './broker';

export interface Generation {
  groupId: string;
  /** The generation of a classic group, or the group epoch under KIP-848. */
  generation: number;
  /** Milliseconds since 1970. */
  at: number;
  isEmpty: boolean;
  /** Why the rebalance began, in the coordinator's words. Only classic groups have a reason. */
  reason?: string;
}

const REASON = /Preparing to rebalance group (\S+) .*?\(reason: (.*)\)/;
const WORDINGS = [
  /Stabilized group (\S+) generation (\d+)/,
  /Group (\S+) with generation (\d+) is now empty/,
  /\[GroupId (\S+)\] Bumped group epoch to (\d+)/,
];

/** Every generation that any group has reached so far, oldest first. */
export function loggedGenerations(broker: Broker): Generation[] {
  const lines = readFileSync(join(broker.folder, 'server.log'), 'utf8').split('\n');
  const reasons = new Map<string, string>();
  return lines.flatMap((line) => {
    const preparation = REASON.exec(line);
    if (preparation) reasons.set(preparation[1], preparation[2]);
    const match = WORDINGS.map((wording) => wording.exec(line)).find(Boolean);
    if (!match) return [];
    const at = new Date(line.slice(0, 23).replace(' ', 'T').replace(',', '.')).getTime();
    const [wording, groupId, generation] = match;
    return [
      { groupId, generation: Number(generation), at, isEmpty: wording.endsWith('empty'), reason: reasons.get(groupId) },
    ];
  });
}

/** The answer is 0 before the group's first rebalance. */
export function generationOf(broker: Broker, groupId: string): number {
  return loggedGenerations(broker).findLast((each) => each.groupId === groupId)?.generation ?? 0;
}
