// Our two assignors beside Java's and franz-go's, from subscription bytes to a list of partitions for each member.
import { missingJavaTools } from '../../rig/kafka/jars';
import { FAILED, format, type Report, type Section } from '../report';
import { formatTime, FULL, median } from '../timing';
import { compete, type Result } from './contestant';
import { franzGo, franzGoVersion, missingGo } from './franz-go';
import { java, javaVersion } from './java';
import { model, optimal } from './ours';
import { checkAsGood, checkSame, formatPlan } from './plans';
import { prepare } from './prepare';
import { labelOf, type Shape, SHAPES } from './shapes';

/** The most that our time may be, as a share of the rival's. */
const MOST = { ofJava: 0.5, ofSlowJava: 0.1, ofFranzGo: 1.5, ofFranzGoInTheMean: 0.8 };
const SLOW_MILLIS = 1000;

type Results = Record<'java' | 'franzGo' | 'model' | 'optimal', Result | undefined>;
type Race = Results & { label: string; arePlansRight: boolean };

export const speed: Section = {
  lacks: () => [...missingJavaTools(), ...missingGo()],
  versions: () => [javaVersion(), franzGoVersion()],
  async run(report, shapes) {
    const races: Race[] = [];
    for (const shape of shapes) races.push(await race(report, shape));
    printModel(report, races);
    printOptimal(report, races);
    printPlans(report, races);
  },
};

async function race(report: Report, shape: Shape): Promise<Race> {
  const [group, label] = [prepare(shape), labelOf(shape)];
  const results: Results = {
    java: await compete(report, java, group, FULL),
    model: await compete(report, model, group, FULL),
    franzGo: await compete(report, franzGo, group, FULL),
    optimal: await compete(report, optimal, group, FULL),
  };
  const holds = async (claim: string, check: typeof checkAsGood, ours?: Result, theirs?: Result): Promise<boolean> => {
    if (!ours || !theirs) return false;
    return (await report.attempt(`${label}: ${claim}`, () => (check(ours, theirs), true))) ?? false;
  };
  const checks = [
    await holds('the model equals Java', (a, b) => checkSame(group, a, b), results.model, results.java),
    await holds('optimal is as good as Java', checkAsGood, results.optimal, results.java),
    await holds('optimal is as good as franz-go', checkAsGood, results.optimal, results.franzGo),
  ];
  return { ...results, label, arePlansRight: checks.every(Boolean) };
}

function printModel(report: Report, races: Race[]): void {
  const rows = races.map(({ label, java, model }) => {
    const most = median(java) > SLOW_MILLIS ? MOST.ofSlowJava : MOST.ofJava;
    const verdict = report.judge(`${label}: the model beside Java`, median(model) / median(java), most, '×');
    return [label, formatTime(java), formatTime(model), ...verdict];
  });
  report.table('The model beside Java: median (runs)', ['Shape', 'Java', 'Model', 'Ratio', 'Target', 'Result'], rows);
}

function printOptimal(report: Report, races: Race[]): void {
  const ratios = races.map(({ optimal, franzGo }) => median(optimal) / median(franzGo));
  const rows = races.map(({ label, optimal, franzGo }, i) => {
    const verdict = report.judge(`${label}: optimal beside franz-go`, ratios[i], MOST.ofFranzGo, '×');
    return [label, formatTime(franzGo), formatTime(optimal), ...verdict];
  });
  const mean = ratios.reduce((product, ratio) => product * ratio) ** (1 / ratios.length);
  const verdict =
    races.length === SHAPES.length
      ? report.judge('the geometric mean of optimal beside franz-go', mean, MOST.ofFranzGoInTheMean, '×')
      : [format(mean, '×'), 'needs every shape', ''];
  const head = ['Shape', 'franz-go', 'Optimal', 'Ratio', 'Target', 'Result'];
  report.table('Optimal beside franz-go: median (runs)', head, [...rows, ['Geometric mean', '', '', ...verdict]]);
}

function printPlans(report: Report, races: Race[]): void {
  const rows = races.map(({ label, java, model, franzGo, optimal, arePlansRight }) => [
    label,
    ...[java, model, franzGo, optimal].map(formatPlan),
    arePlansRight ? 'passed' : FAILED,
  ]);
  const head = ['Shape', 'Java', 'Model', 'franz-go', 'Optimal', 'Checks'];
  report.table('Plans: sum of squared loads / partitions kept', head, rows);
}
