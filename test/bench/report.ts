import type { Shape } from './assignors/shapes';

export interface Section {
  /** What has to be installed first. */
  lacks?: () => string[];
  /** Of what it runs besides Node. */
  versions?: () => string[];
  run: (report: Report, shapes: Shape[]) => Promise<void>;
}

export const FAILED = 'FAILED';

/** Prints Markdown on stdout and progress on stderr, and remembers what went wrong. */
export class Report {
  private readonly problems: string[] = [];

  /** A failure is reported and gives undefined, so that it does not cost the rest of a long run. */
  async attempt<T>(what: string, job: () => T | Promise<T>): Promise<T | undefined> {
    console.error(`${what}…`);
    try {
      return await job();
    } catch (error) {
      this.problems.push(`${FAILED} ${what}: ${error instanceof Error ? error.message : String(error)}`);
      return undefined;
    }
  }

  /** The cells for a figure, its target and the verdict. NaN stands for a figure whose failure is already reported. */
  judge(what: string, figure: number, most: number, unit: string): string[] {
    const target = `≤ ${most}${unit}`;
    if (Number.isNaN(figure)) return ['–', target, FAILED];
    const shown = format(figure, unit);
    if (figure > most) this.problems.push(`MISSED ${what}: ${shown}, and the target is ${target}`);
    return [shown, target, figure > most ? 'MISSED' : 'met'];
  }

  table(title: string, head: string[], rows: string[][]): void {
    if (rows.length === 0) return console.log(`\n## ${title}\n\nNone of the chosen shapes is measured here.`);
    const widths = head.map((_, column) => Math.max(3, ...[head, ...rows].map((row) => row[column].length)));
    const lines = [head, widths.map((width) => '-'.repeat(width)), ...rows].map(
      (row) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`,
    );
    console.log(`\n## ${title}\n\n${lines.join('\n')}`);
  }

  /** Lists the problems. True if there are none. */
  finish(): boolean {
    const list = this.problems.map((problem) => `- ${problem.trim().replaceAll('\n', '\n  ')}`);
    console.log(list.length > 0 ? `\n## Problems\n\n${list.join('\n')}` : '\nNothing failed, and no target is missed.');
    return list.length === 0;
  }
}

export const format = (figure: number, unit: string): string =>
  Number.isNaN(figure) ? FAILED : figure.toLocaleString('en-US', { maximumSignificantDigits: 3 }) + unit;
