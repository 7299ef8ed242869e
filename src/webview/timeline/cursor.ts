// The cursor is the user's place in the timeline. It is a row and a time, because stacks change with every zoom.
import type { ItemStack } from '../../report/timeline/visible';

/** `row` is 0 for the rebalances, and 1 or more for a lane. `at` is a time in milliseconds. */
export interface Cursor {
  row: number;
  at: number;
}

/** The stack nearest to the cursor. If the cursor's row has none in view, the first row that has some is used. */
export function stackAtCursor(rows: ItemStack[][], cursor: Cursor): { row: number; stack: ItemStack } | null {
  const row = rows[cursor.row]?.length ? cursor.row : rows.findIndex((stacks) => stacks.length > 0);
  if (row < 0) return null;
  const distance = ({ from, to }: ItemStack): number => Math.max(from - cursor.at, cursor.at - to, 0);
  const stack = rows[row].reduce((best, each) => (distance(each) <= distance(best) ? each : best));
  return { row, stack };
}

/** Where a key moves the cursor, which stays put at an edge. Null for a key that does not move it. */
export function cursorAfterKey(key: string, rows: ItemStack[][], row: number, stack: ItemStack): Cursor | null {
  const index = rows[row].indexOf(stack);
  const inRow = (i: number): Cursor => ({ row, at: (rows[row][i] ?? stack).from });
  const inOtherRow = (other: number): Cursor => ({ row: other < 0 ? row : other, at: stack.from });
  switch (key) {
    case 'ArrowLeft':
      return inRow(index - 1);
    case 'ArrowRight':
      return inRow(index + 1);
    case 'Home':
      return inRow(0);
    case 'End':
      return inRow(rows[row].length - 1);
    case 'ArrowUp':
      return inOtherRow(rows.findLastIndex((stacks, i) => i < row && stacks.length > 0));
    case 'ArrowDown':
      return inOtherRow(rows.findIndex((stacks, i) => i > row && stacks.length > 0));
    default:
      return null;
  }
}
