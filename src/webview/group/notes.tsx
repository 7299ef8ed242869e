import type { JSX } from 'preact';
import { Notice } from '../parts/notice';
import type { GroupSummary } from '../views/summary';

/** The group's notes, which say what its source cannot show. If the group is outdated, the first note says so. */
export function Notes({ group }: { group: GroupSummary }): JSX.Element {
  return (
    <>
      {group.notes.map((note, i) => (
        <Notice key={note} kind={group.isOutdated && i === 0 ? 'warning' : 'info'}>
          {note}
        </Notice>
      ))}
    </>
  );
}
