import type { Section } from '../report';
import { inChild, OURS } from './ours';
import { prepare } from './prepare';
import { isHuge, labelOf } from './shapes';

const MOST_MEGABYTES = 500;

export const memory: Section = {
  async run(report, shapes) {
    const rows: string[][] = [];
    for (const shape of shapes.filter(isHuge)) {
      const { inputPath } = prepare(shape);
      for (const { name, options } of OURS) {
        const what = `${labelOf(shape)}: memory of ${name}`;
        const answer = await report.attempt(what, () => inChild({ inputPath, options }));
        const megabytes = (answer?.peakBytes ?? NaN) / 1e6;
        rows.push([labelOf(shape), name, ...report.judge(what, megabytes, MOST_MEGABYTES, ' MB')]);
      }
    }
    const head = ['Shape', 'Assignor', 'Peak RSS', 'Target', 'Result'];
    report.table('Memory of a fresh process that reads the input and assigns once', head, rows);
  },
};
