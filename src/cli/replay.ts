import { runReplay } from '../api/node/jobs';
import { type GroupReplay, type ReplayedRound, type ReplayOptions, replayResult } from '../api/replay';
import { assignedTo, namesOf } from '../core/model/member';
import { groupName } from '../core/model/round';
import { listOf, plural } from '../core/words';
import { partitionsCell } from '../report/partitions';
import { TERMINAL_HOOKS } from './hooks';
import type { Flags } from './option-values';
import { paragraph, print, printEach, printJson, table } from './terminal';

export async function replay(files: string[], flags: Flags<ReplayOptions>): Promise<void> {
  const outcome = await runReplay({ ...flags, files }, TERMINAL_HOOKS);
  if (flags.json) printJson(replayResult(outcome));
  else printEach(outcome.groups, printReplay);
}

function printReplay({ group, rounds }: GroupReplay): void {
  const matching = rounds.filter((each) => each.replay?.differing?.length === 0);
  paragraph('', `${groupName(group)}  ${matching.length} of ${plural(rounds.length, 'round')} reproduced`, 'bold');
  print();
  const rows = rounds.map((each) => [
    String(each.round.generation ?? '?'),
    each.round.protocol ?? '?',
    each.leader,
    matchInWords(each),
  ]);
  table({ header: ['Generation', 'Assignor', 'Leader', 'Replay'], rows });
  rounds.forEach(printDifferences);

  const caveats = new Set(rounds.flatMap((each) => each.replay?.caveats ?? []));
  const assumed = [...new Set(rounds.flatMap(({ assumedTopics }) => assumedTopics))];
  if (caveats.size + assumed.length > 0) print();
  for (const caveat of caveats) paragraph('approximate: ', caveat, 'yellow');
  if (assumed.length > 0) {
    const note = `The partition counts of ${listOf(assumed)} are assumed from the highest partitions seen.`;
    paragraph('note: ', `${note} Use --partitions TOPIC=N to give them.`);
  }
}

/** Says whether the replayed assignment matches the recorded assignment. */
function matchInWords(replayed: ReplayedRound): string {
  if (replayed.failure !== null) return replayed.failure;
  const { differing } = replayed.replay;
  if (!differing) return 'nothing recorded to compare with';
  return differing.length > 0 ? `differs for ${plural(differing.length, 'member')}` : 'matches';
}

/** Lists the members whose plans differ, or all members if no plan was recorded. */
function printDifferences({ round, replay: result }: ReplayedRound): void {
  if (!result) return;
  const members = round.members.filter(({ memberId }) => result.differing?.includes(memberId) ?? true);
  if (members.length === 0) return;
  const nameOf = namesOf(round.members);
  const plan = new Map(result.assignment);
  const rows = members.map((member) => [
    nameOf(member.memberId),
    partitionsCell(assignedTo(member)),
    partitionsCell(plan.get(member.memberId) ?? []),
  ]);
  print();
  table({ header: [`Generation ${round.generation ?? '?'}`, 'Recorded', 'Replayed'], rows });
}
