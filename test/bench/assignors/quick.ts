// Sections for tuning. They need only Node, have no targets, and run only when named.
import { relative } from 'node:path';
import { inCache } from '../cache';
import { FAILED, type Section } from '../report';
import { formatTime, QUICK } from '../timing';
import { compete } from './contestant';
import { inChild, OURS } from './ours';
import { formatPlan } from './plans';
import { prepare } from './prepare';
import { labelOf } from './shapes';

export const ours: Section = {
  async run(report, shapes) {
    const rows: string[][] = [];
    for (const shape of shapes) {
      const group = prepare(shape);
      for (const contestant of OURS) {
        const result = await compete(report, contestant, group, QUICK);
        rows.push([labelOf(shape), contestant.name, formatTime(result), formatPlan(result)]);
      }
    }
    report.table('Our assignors', ['Shape', 'Assignor', 'Median (runs)', 'Squared loads / kept'], rows);
  },
};

export const profile: Section = {
  async run(report, shapes) {
    const rows: string[][] = [];
    for (const shape of shapes) {
      const { inputPath } = prepare(shape);
      for (const { name, options } of OURS) {
        const file = `${shape.number}-${name}.cpuprofile`;
        const flags = ['--cpu-prof', `--cpu-prof-dir=${inCache('.')}`, `--cpu-prof-name=${file}`];
        const answer = await report.attempt(`${labelOf(shape)}: profile of ${name}`, () =>
          inChild({ inputPath, options, budget: QUICK }, flags),
        );
        rows.push([labelOf(shape), name, formatTime(answer), answer ? relative('.', inCache(file)) : FAILED]);
      }
    }
    report.table('CPU profiles', ['Shape', 'Assignor', 'Median (runs)', 'File'], rows);
  },
};
