import type { Section } from '../report';
import { formatTime, FULL, median } from '../timing';
import { compete } from './contestant';
import { OURS } from './ours';
import { prepare } from './prepare';
import { isHuge, labelOf, type Shape, sizeOf } from './shapes';

/** Ten times, with room for noise and for outgrowing a cache. */
const MOST_GROWTH = 12;

export const scaling: Section = {
  async run(report, shapes) {
    const rows: string[][] = [];
    for (const shape of shapes.filter(({ reads }) => reads === 'all')) {
      const pair = isHuge(shape) ? [resized(shape, 0.1), shape] : [shape, resized(shape, 10)];
      const sizes = pair.map((each) => sizeOf(each).toLocaleString('en-US')).join(' → ');
      const [smallGroup, largeGroup] = pair.map(prepare);
      for (const contestant of OURS) {
        const small = await compete(report, contestant, smallGroup, FULL);
        const large = await compete(report, contestant, largeGroup, FULL);
        const what = `${labelOf(shape)}: scaling of ${contestant.name}`;
        const verdict = report.judge(what, median(large) / median(small), MOST_GROWTH, '×');
        rows.push([labelOf(shape), sizes, contestant.name, formatTime(small), formatTime(large), ...verdict]);
      }
    }
    const head = ['Shape', 'Partitions', 'Assignor', 'Smaller', 'Larger', 'Ratio', 'Target', 'Result'];
    report.table('Ten times the partitions: median (runs)', head, rows);
  },
};

const resized = (shape: Shape, factor: number): Shape => ({
  ...shape,
  name: `${shape.name}-x${factor}`,
  partitions: Math.round(shape.partitions * factor),
});
