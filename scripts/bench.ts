// `npm run bench` runs the default sections on every shape of group. `npm run bench ours 1 5` runs only the sections
// and shapes that it names.
import { memory } from '../test/bench/assignors/memory';
import { ours, profile } from '../test/bench/assignors/quick';
import { scaling } from '../test/bench/assignors/scaling';
import { findShape, SHAPES } from '../test/bench/assignors/shapes';
import { speed } from '../test/bench/assignors/speed';
import { captures } from '../test/bench/captures';
import { cluster } from '../test/bench/cluster';
import { deploys } from '../test/bench/deploy';
import { describeMachine } from '../test/bench/machine';
import { opening } from '../test/bench/opening';
import { panel } from '../test/bench/panel';
import { Report, type Section } from '../test/bench/report';
import { targets } from '../test/bench/targets';

const DEFAULT_SECTIONS: Record<string, Section> = {
  speed,
  targets,
  memory,
  scaling,
  captures,
  cluster,
  deploys,
  panel,
  opening,
};
const SECTIONS: Record<string, Section> = { ...DEFAULT_SECTIONS, ours, profile };

export async function main(args: string[]): Promise<void> {
  const isSection = (word: string): boolean => Object.hasOwn(SECTIONS, word);
  const unknown = args.find((word) => !isSection(word) && !findShape(word));
  if (unknown !== undefined) {
    return fail(`There is no section or shape "${unknown}".`, [
      `Sections: ${Object.keys(SECTIONS).join(', ')}`,
      `Shapes: ${SHAPES.map(({ number, name }) => `${number} or ${name}`).join(', ')}`,
    ]);
  }
  const sections = args.some(isSection)
    ? args.filter(isSection).map((name) => SECTIONS[name])
    : Object.values(DEFAULT_SECTIONS);
  const namedShapes = SHAPES.filter((shape) => args.some((word) => findShape(word) === shape));

  const missing = sections.flatMap((section) => section.lacks?.() ?? []);
  if (missing.length > 0) return fail('Some tools are missing. `npm run bench ours` needs only Node.', missing);

  const report = new Report();
  console.log(describeMachine(sections.flatMap((section) => section.versions?.() ?? [])));
  for (const section of sections) await section.run(report, namedShapes.length > 0 ? namedShapes : SHAPES);
  process.exitCode = report.finish() ? 0 : 1;
}

function fail(reason: string, details: string[]): void {
  console.error([reason, ...details].join('\n  '));
  process.exitCode = 1;
}
