import { namesOf } from '../core/group/member';
import { mergeRounds } from '../core/group/merge';
import type { Group, Round } from '../core/group/model';
import { protocolTypeOf } from '../core/protocol/payload';
import { compareNames, listOf, printable } from '../core/words';
import type { Sighting } from './form';

/** Merges what each file saw into one Group for each group id. */
export function toGroups(files: readonly Sighting[][]): Group[] {
  const groupIdOf = groupIdFinder(files.flat());
  const groupIds = [...new Set(files.flat().map(groupIdOf))].sort((a, b) => compareNames(a ?? '', b ?? ''));
  return groupIds.map((groupId) => {
    const seen = files.map((sightings) =>
      sightings.filter((each) => groupIdOf(each) === groupId).map(({ round }) => round),
    );
    const latest = latestLifeOfFiles(seen.map(latestLife));
    const rounds = mergeRounds(latest.flat());
    const notes = notesOn(rounds);
    if (latest.flat().length < seen.flat().length) {
      notes.push(
        'The generations start again, so the group was deleted and made anew. Only the life that comes last is shown.',
      );
    }
    return { groupId, state: null, rounds, notes };
  });
}

/** A response does not name its group, but a request of one of its members may. */
function groupIdFinder(sightings: readonly Sighting[]): (sighting: Sighting) => string | null {
  const named = sightings.filter(({ groupId }) => groupId !== null);
  const byMember = new Map(
    named.flatMap(({ groupId, round }) => round.members.map(({ memberId }) => [memberId, groupId])),
  );
  return ({ groupId, round }) =>
    groupId ?? round.members.map(({ memberId }) => byMember.get(memberId)).find(Boolean) ?? null;
}

/** A generation has one leader, unless that one is static and restarts. Two mean that the count began again. */
function latestLife(rounds: Round[]): Round[] {
  const leaders = new Map<number | null, string>();
  const staticIds = new Set(
    rounds.flatMap(({ members }) => members.filter((m) => m.groupInstanceId).map((m) => m.memberId)),
  );
  let start = 0;
  rounds.forEach(({ generation, leader }, i) => {
    if (leader === null) return;
    const earlier = leaders.get(generation) ?? leader;
    if (earlier !== leader && !staticIds.has(earlier)) {
      start = i;
      leaders.clear();
    }
    leaders.set(generation, leader);
  });
  return rounds.slice(start);
}

/** A file whose leaders contradict those of a later file is from an earlier life. */
function latestLifeOfFiles(files: Round[][]): Round[][] {
  const agree = (a: Round[], b: Round[]): boolean => latestLife([...a, ...b]).length === a.length + b.length;
  return files.reduceRight<Round[][]>(
    (kept, file) => (kept.every((later) => agree(file, later)) ? [file, ...kept] : kept),
    [],
  );
}

function notesOn(rounds: readonly Round[]): string[] {
  const last = rounds[rounds.length - 1];
  if (protocolTypeOf(last) !== 'consumer')
    return [`This is a ${printable(protocolTypeOf(last))} group, not a consumer group.`];
  if (last.generation === null) {
    return ['This holds only JoinGroup requests. Add the leader’s JoinGroup response, which lists every member.'];
  }
  const partial = rounds.filter((round) => !round.hasAllMembers);
  if (partial.length === 0) return [];
  const which =
    partial.length === rounds.length
      ? ''
      : ` for generation ${listOf(partial.map(({ generation }) => `${generation}`))}`;
  const [led, followed] = [true, false].map((isLeaders) =>
    partial.filter(({ leader, members }) => members.some(({ memberId }) => memberId === leader) === isLeaders),
  );
  const leaders = [...new Set(followed.flatMap(({ leader }) => leader ?? []))];
  const nameOf = namesOf(rounds.flatMap(({ members }) => members));
  return [
    followed.length > 0 &&
      `This is a follower’s view${which}, and only the leader is sent the member list. ` +
        `Open the DEBUG log of the leader${leaders.length > 0 ? `, ${listOf(leaders.map(nameOf))}` : ''}.`,
    led.length > 0 && `The leader’s JoinGroup response is cut or missing${which}. Collect its log with whole lines.`,
  ].filter((note) => note !== false);
}
