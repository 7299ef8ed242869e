import { UserError } from '../core/errors';
import type { Group, PartitionCounts, Round } from '../core/group/model';
import { sizeOf, toRecord } from '../core/group/partitions';
import { groupName, subscribedTopics } from '../core/group/round';
import { baselineOf } from '../core/whatif/baseline';
import { findMember, newMemberId, type Scenario } from '../core/whatif/scenario';
import { type Preview, whatIf } from '../core/whatif/what-if';
import { listOf, printable } from '../core/words';
import { planJson } from './json';
import { loadGroups, type SourceOptions } from './source';
import { paragraph, partitionsCell, print, printJson, table } from './terminal';

interface WhatIfOptions extends SourceOptions, Pick<Scenario, 'add' | 'remove' | 'pause' | 'assignor' | 'leader'> {
  subscribe?: string[];
  partitions?: PartitionCounts;
}

export async function whatif(files: string[], options: WhatIfOptions): Promise<void> {
  const answers: { group: Group; preview: Preview }[] = [];
  const skipped: { groupId: string | null; reason: string }[] = [];
  for (const group of await loadGroups(files, options)) {
    try {
      const round = baselineOf(group);
      answers.push({ group, preview: whatIf(group, round, toScenario(round, options)) });
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      skipped.push({ groupId: group.groupId, reason: error.message });
    }
  }
  if (answers.length === 0)
    throw new UserError(skipped.at(0)?.reason ?? 'The cluster has no groups yet. Start a consumer first.');
  for (const { groupId, reason } of skipped) console.error(printable(`warning: ${groupId} is left out. ${reason}`));

  if (options.json) return printJson({ groups: answers.map(({ group, preview }) => toJson(group, preview)), skipped });
  answers.forEach(({ group, preview }, i) => {
    if (i > 0) print();
    printPreview(group, preview);
  });
}

function toScenario(
  round: Round,
  { add, remove, pause, subscribe = [], partitions, assignor, leader }: WhatIfOptions,
): Scenario {
  const idOf = (text: string): string => findMember(round.members, text).memberId;
  const newIds = Array.from({ length: subscribe.length > 0 ? (add ?? 0) : 0 }, (_, i) => newMemberId(i));
  const subscriptions = subscribe.flatMap((entry) => {
    const split = entry.lastIndexOf('=');
    const topics = entry
      .slice(split + 1)
      .split(/\s*,\s*/)
      .filter(Boolean);
    const name = entry.slice(0, split);
    const ids =
      split < 0
        ? [...round.members.map(({ memberId }) => memberId), ...newIds]
        : [newIds.includes(name) ? name : idOf(name)];
    return ids.map((memberId): [string, string[]] => [memberId, topics]);
  });
  const known = [...subscribedTopics(round), ...subscriptions.flatMap(([, topics]) => topics)];
  const stray = partitions?.find(([topic]) => !known.includes(topic));
  if (stray) {
    throw new UserError(
      `No member reads "${stray[0]}". The topics are ${listOf([...new Set(known)])}; add one with --subscribe.`,
    );
  }
  return {
    add,
    remove: remove?.map(idOf),
    pause: pause?.map(idOf),
    subscriptions,
    partitionCounts: partitions,
    assignor,
    leader,
  };
}

function toJson({ groupId }: Group, preview: Preview): object {
  const { assignor, leader, caveats, assumptions, summary, moved, balanceScore, balanceScoreBefore } = preview;
  const rounds = preview.rounds.map(({ title, assignment }) => ({ title, assignment: planJson(assignment) }));
  const changes = preview.members.map(({ memberId, change, assigned, revoked }) => {
    return { memberId, change, assigned: toRecord(assigned), revoked: toRecord(revoked) };
  });
  const { assignment } = rounds[rounds.length - 1];
  const exact = caveats.length === 0;
  return {
    groupId,
    assignor,
    leader,
    exact,
    caveats,
    assumptions,
    summary,
    rounds,
    assignment,
    changes,
    moved,
    balanceScore,
    balanceScoreBefore,
  };
}

function printPreview(group: Group, preview: Preview): void {
  const { assignor, leader, caveats, assumptions, summary, members, balanceScore, balanceScoreBefore } = preview;
  paragraph(
    '',
    `${groupName(group)}  ${assignor} · ${leader} · ${caveats.length === 0 ? 'exact' : 'approximate'}`,
    'bold',
  );
  print();
  paragraph('', `${summary} Balance score ${balanceScoreBefore} → ${balanceScore} (0 is even).`);
  print();
  const rows = members.map(({ name, change, before, after, assigned, revoked }) => [
    change ? `${name} (${change})` : name,
    `${sizeOf(before)} → ${sizeOf(after)}`,
    ...[revoked, assigned, after].map(partitionsCell),
  ]);
  table(['Member', 'Load', 'Loses', 'Gains', 'Ends with'], rows, [undefined, undefined, 'red', 'green']);
  if (caveats.length + assumptions.length > 0) print();
  for (const caveat of caveats) paragraph('approximate: ', caveat, 'yellow');
  for (const assumption of assumptions) paragraph('note: ', assumption);
}
