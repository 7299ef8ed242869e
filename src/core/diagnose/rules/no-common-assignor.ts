import { type ClientSettings, settingsOf } from '../../clients/settings';
import { groupBy } from '../../collections';
import type { ClassicRound, Group, GroupEvent, Member, Round } from '../../model/model';
import { isClassic, statedGeneration } from '../../model/round';
import { compareTimes } from '../../model/time';
import { listOf, printable } from '../../words';
import { clientSettingsFor } from '../event-findings';
import type { FindingDraft, Finding } from '../finding';
import type { Rule } from '../rule-context';

/**
 * Looks at JoinGroup requests that have no answer yet. A member would be refused if it offers none of the assignors
 * that all the members before it offer.
 */
export const noCommonAssignor: Rule<ClassicRound> = ({ round, nameOf }) => {
  if (round.generation !== null) return [];
  let common: string[] | undefined;
  return round.members.flatMap(({ memberId, clientId, protocols }) => {
    const shared = protocols && (common ?? protocols).filter((name) => protocols.includes(name));
    if (shared?.length === 0)
      return draftFinding(
        `${nameOf(memberId)} would be refused`,
        memberId,
        protocols ?? null,
        common,
        settingsOf([], [clientId ?? memberId]),
      );
    common = shared ?? common;
    return [];
  });
};

/**
 * One finding for each client that was refused because it shares no assignor with the group, however often it tried.
 */
export function refusedForNoCommonAssignor(group: Group): Finding[] {
  const { events, rounds } = group;
  const refusals = events.filter(({ cause }) => cause === 'no-common-assignor');
  return [...groupBy(refusals, ({ clientId, memberId }) => clientId ?? memberId).values()].map((tries) => {
    const last = tries[tries.length - 1];
    const { memberId, clientId, at } = last;
    const where = tries.findLast((each) => each.where)?.where ?? null;
    const protocols = tries.findLast((each) => each.protocols)?.protocols ?? null;
    const comparable = rounds.filter((each) => compareTimes(each.at, at) !== null);
    const before = comparable.findLast((each) => Number(compareTimes(each.at, at)) <= 0);
    const isPast = hasJoinedSince(last, before, before ? rounds.slice(rounds.indexOf(before) + 1) : comparable);
    const round = (isPast ? (before ?? comparable[0]) : rounds.at(-1)) ?? null;
    const name = printable(clientId || memberId || 'A member');
    const drafted = draftFinding(
      `${name} was refused`,
      memberId || clientId,
      protocols,
      round ? commonAssignorsIn(round) : undefined,
      clientSettingsFor(group, tries),
    );
    return { ...drafted, generation: round && statedGeneration(round), round, isPast, where };
  });
}

function hasJoinedSince({ clientId }: GroupEvent, before: Round | undefined, later: Round[]): boolean {
  const earlierIds = new Set(before?.members.map(({ memberId }) => memberId));
  const isNewFromClient = (member: Member): boolean => member.clientId === clientId && !earlierIds.has(member.memberId);
  return later.some(({ members }) => members.some(isNewFromClient));
}

/** The assignors that all the members offer, as far as that is known. */
function commonAssignorsIn(round: Round): string[] | undefined {
  const { members, protocol } = round;
  if (protocol === null || !isClassic(round)) return undefined;
  const isCommon = (name: string): boolean => members.every(({ protocols }) => protocols?.includes(name));
  return [...new Set([protocol, ...(members.at(0)?.protocols?.filter(isCommon) ?? [])])];
}

function draftFinding(
  what: string,
  member: string | null,
  offered: string[] | null,
  common: string[] | undefined,
  settings: ClientSettings,
): FindingDraft {
  const sides = [
    offered && `It offers ${printable(listOf(offered)) || 'none'}.`,
    common && `The group’s members offer ${printable(listOf(common))}.`,
  ];
  return {
    code: 'no-common-assignor',
    severity: 'error',
    members: member ? [member] : [],
    partitions: [],
    title: `${what}: it shares no assignor with the group.`,
    details: [
      [...sides, 'It reads nothing, and a deploy that waits for it stalls.'].filter(Boolean).join(' '),
      adviceFor(settings, offered, common),
    ],
  };
}

function adviceFor(settings: ClientSettings, offered: string[] | null, common: string[] | undefined): string {
  const { library, assignors, refusesMixedAssignors } = settings;
  const names = [...(offered ?? []), ...(common ?? [])];
  if (library === 'kafkajs' || names.includes('RoundRobinAssigner'))
    return 'KafkaJS names its assignor RoundRobinAssigner, which no other client does. Give it a custom assigner named as the others’ is, or a group of its own.';
  const areAllEager = !!offered && !!common && !names.includes('cooperative-sticky');
  if (refusesMixedAssignors && !areAllEager)
    return `Set its ${assignors} to the group’s assignor. ${library} refuses a list with both eager and cooperative assignors, so to change to or from cooperative-sticky, stop every old member first, and then start the new ones.`;
  return `Add an assignor of the group’s to its ${assignors}. To change assignors, deploy with both first, and then with the new one alone.`;
}
