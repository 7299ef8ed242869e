import type { JSX } from 'preact';
import type { Figures } from '../../core/whatif/figures';
import { useAnswer } from '../worker/use-answer';
import type { ControlProps } from './controls';

const COLUMNS: { heading: string; meaning: string; show: (figures: Figures) => number | string }[] = [
  { heading: 'Moved', meaning: 'Partitions that end with another owner', show: ({ moved }) => moved },
  {
    heading: 'Paused',
    meaning: 'Partitions that nobody reads for a while. An eager assignor pauses all.',
    show: ({ paused }) => paused,
  },
  {
    heading: 'Loads',
    meaning: 'The least and the most on one member',
    show: ({ leastLoad, mostLoad }) => (leastLoad === mostLoad ? leastLoad : `${leastLoad}–${mostLoad}`),
  },
  { heading: 'Score', meaning: 'KIP-54’s balance score. 0 is even.', show: ({ balanceScore }) => balanceScore },
  {
    heading: 'Skew',
    meaning: 'The widest gap between two subscribers’ shares of one topic',
    show: ({ topicSkew }) => topicSkew,
  },
];

export function Comparison({
  group,
  round,
  scenario,
  onChange,
  current,
}: ControlProps & { current: string }): JSX.Element {
  const { answer, isCurrent } = useAnswer('compareAssignors', group, round, scenario);
  const rows = answer && 'value' in answer ? answer.value : [];
  return (
    <section class="scrolls" aria-busy={!isCurrent}>
      <h2>Every assignor, on the same change</h2>
      <table class="map comparison">
        <thead>
          <tr>
            <th>Assignor</th>
            {COLUMNS.map(({ heading, meaning }) => (
              <th key={heading} title={meaning}>
                {heading}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={row.assignor} aria-current={row.assignor === current}>
              <th scope="row">
                <button class="member" onClick={() => onChange({ ...scenario, assignor: row.assignor })}>
                  {row.assignor}
                </button>
              </th>
              {'figures' in row ? (
                COLUMNS.map(({ heading, show }) => <td key={heading}>{show(row.figures).toLocaleString('en-US')}</td>)
              ) : (
                <td class="muted" colSpan={COLUMNS.length}>
                  {row.refusal}
                </td>
              )}
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}
