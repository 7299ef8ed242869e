// What the header and the controls show of a group, and the results that several tabs share.
import { inspectGroup } from '../../api/inspect';
import { type Finding, isAlarm } from '../../core/diagnose/finding';
import { reasonForRound } from '../../core/model/events';
import type { Group, PartitionCounts, Round } from '../../core/model/model';
import { groupName, roundKey, roundTitle, type TopicSize, topicSizes } from '../../core/model/round';
import { shortReason } from '../../core/protocol/reasons';
import { whyNoPreview } from '../../core/simulate/baseline';
import { intoReplicas } from '../../core/simulate/deploy/replica';
import { printable } from '../../core/words';
import { type FindingsReport, arrangeFindings } from '../../report/findings';
import { headline } from '../../report/group';
import { hasOnlyFirstSeenTime } from '../../report/history';
import { type MemberRow, type MemberTable, memberTable } from '../../report/members';
import type { LoadedGroup } from './loaded-group';
import type { StatusIcon } from './table';

export interface MemberEntry {
  memberId: string;
  name: string;
  icons: StatusIcon[];
}

export interface GroupSummary extends Pick<Group, 'notes' | 'isOutdated' | 'history' | 'snapshot'> {
  name: string;
  headline: string;
  /** When and why the selected round happened. */
  whenAndWhy: string | null;
  /** Oldest first. */
  rounds: { key: string; title: string }[];
  /** The position of the selected round in `rounds`, or -1 if the group has none. */
  roundIndex: number;
  hasFindings: boolean;
  /** Whether a finding says why the group rebalances. Such a finding is shown above the notes. */
  hasRootCauseFinding: boolean;
  hasOffsets: boolean;
  eventCount: number;
  protocol: string | null;
  isKip848: boolean;
  /** Whether the source shows how the round's members moved to their targets. */
  hasSteps: boolean;
  /** Why the round cannot be previewed, or null if it can. */
  whyNoPreview: string | null;
  /** How many replicas a deploy assumes, unless the user gives a number. */
  replicas: number;
  members: MemberEntry[];
  /** Set if `members` may not be the members that the group has now. */
  outdatedNote: string | null;
  topics: TopicSize[];
}

export function groupSummary(loaded: LoadedGroup, round: Round | undefined): GroupSummary {
  const { group } = loaded;
  const { shown, others } = findingsOf(loaded, round);
  const members = round && membersOf(loaded, round);
  return {
    name: groupName(group),
    notes: group.notes,
    isOutdated: group.isOutdated,
    history: group.history,
    snapshot: group.snapshot,
    headline: headline(group, round, loaded.cache),
    whenAndWhy: round ? causeInWords(group, round) : null,
    rounds: group.rounds.map((each, i, all) => ({
      key: roundKey(each),
      title: roundTitle(each) + (i === all.length - 1 ? ', newest' : ''),
    })),
    roundIndex: round ? group.rounds.indexOf(round) : -1,
    hasFindings: shown.length + others.length > 0,
    hasRootCauseFinding: shown.some((finding) => finding.round === null || finding.code === 'rebalance-loop'),
    hasOffsets: !!group.offsets,
    eventCount: group.events.length,
    protocol: round?.protocol ?? null,
    isKip848: round?.type === 'kip-848',
    hasSteps: round?.type === 'kip-848' && round.members.some(({ steps }) => steps?.length),
    whyNoPreview: whyNoPreview(group, round),
    replicas: round?.members.length ? intoReplicas(round.members).length : 0,
    members: members?.rows.map(({ memberId, name, icons }) => ({ memberId, name, icons })) ?? [],
    outdatedNote: members?.outdatedNote ?? null,
    topics: round ? topicSizesOf(loaded, round) : [],
  };
}

function causeInWords(group: Group, round: Round): string | null {
  const reason = reasonForRound(group, round);
  if (!round.at && !reason) return null;
  const verb = hasOnlyFirstSeenTime(round) ? 'First seen' : 'Rebalanced';
  return printable(verb + (round.at ? ` at ${round.at.text}` : '') + (reason ? `: ${shortReason(reason)}` : ''));
}

export function allFindingsOf(loaded: LoadedGroup): Finding[] {
  return loaded.remember('diagnosis', [], () => inspectGroup(loaded.group, {}, loaded.cache).findings);
}

export function findingsOf(loaded: LoadedGroup, round: Round | undefined): FindingsReport {
  return loaded.remember('findings', [round], () => arrangeFindings(loaded.group, allFindingsOf(loaded), round));
}

function topicSizesOf({ group, cache }: LoadedGroup, round: Round): TopicSize[] {
  return cache.get(round, 'topic sizes in the panel', [], () => topicSizes(group, round));
}

export function partitionCountsOf(loaded: LoadedGroup, round: Round): PartitionCounts {
  return topicSizesOf(loaded, round).map(({ topic, count }) => [topic, count]);
}

export interface MemberTableWithIcons extends MemberTable {
  rows: (MemberRow & MemberEntry)[];
}

/** The leader gets a star, and a member that a finding names gets the icon of its most severe finding. */
export function membersOf(loaded: LoadedGroup, round: Round): MemberTableWithIcons {
  return loaded.remember('members', [round], () => {
    const mostSevere = new Map<string, Finding>();
    const alarms = allFindingsOf(loaded).filter((each) => isAlarm(each) && (each.round ?? round) === round);
    for (const finding of alarms.reverse()) for (const memberId of finding.members) mostSevere.set(memberId, finding);
    const table = memberTable(loaded.group, round);
    const rows = table.rows.map((row) => {
      const finding = mostSevere.get(row.memberId);
      const icons: StatusIcon[] = [];
      if (row.isLeader) icons.push({ icon: 'star-full', label: 'Leader' });
      if (finding) icons.push({ icon: finding.severity, label: finding.code });
      return { ...row, icons };
    });
    return { ...table, rows };
  });
}
