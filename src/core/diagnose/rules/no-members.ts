import type { Group } from '../../model/model';
import { findingFromEvents } from '../event-findings';
import type { Finding } from '../finding';

/** Gives a finding if the group is empty, or if it commits offsets although no member is seen to join. */
export function noMembers(group: Group): Finding[] {
  const { state, rounds, events } = group;
  const commits = events.filter(({ kind }) => kind === 'offsets-committed');
  const endings = events.filter(({ kind }) => kind === 'group-emptied' || kind === 'group-deleted');
  const onlyCommits = commits.length > 0 && commits.length === events.length && rounds.length === 0 && state === null;
  const isStopped = state === 'Empty' || (state === 'Dead' && endings.length > 0);
  if (!onlyCommits && !isStopped) return [];
  return [
    findingFromEvents(group, onlyCommits ? commits : endings.slice(-1), {
      code: 'no-members',
      severity: 'info',
      title: onlyCommits ? 'The group commits offsets, but no member is seen to join it.' : 'The group has no members.',
      details: [
        onlyCommits
          ? 'A client that calls assign(), as Flink and Spark do, commits without joining. Or else the group’s members are recorded in an older segment: open all the segments of the partition.'
          : 'Its consumers are stopped, or they call assign() and so commit without joining. If it should be running, its lag is growing.',
      ],
    }),
  ];
}
