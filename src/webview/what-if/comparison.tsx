import type { JSX } from 'preact';
import type { Scenario } from '../../core/simulate/what-if/scenario';
import { ASSIGNOR_COLUMNS, ASSIGNOR_FOOTNOTE, assignorLabel } from '../../report/what-if';
import { Name } from '../parts/name';
import { Notice, Waiting } from '../parts/notice';
import { useAnswer } from '../worker/use-answer';

interface Props {
  scenario: Scenario;
  current?: string;
  onChoose: (assignor: string) => void;
}

export function AssignorTable({ scenario, current, onChoose }: Props): JSX.Element {
  const {
    value: rows = [],
    failure,
    isCurrent,
  } = useAnswer('assignorComparisons', { ...scenario, assignor: undefined });
  const choose = (assignor: string): void => {
    onChoose(assignor);
    // The new plan is shown above this table and may differ in height, so the page goes back to the top.
    window.scrollTo(0, 0);
  };
  return (
    <section class="scrolls" aria-busy={!isCurrent}>
      <h2>Every assignor, on the same change</h2>
      {failure && <Notice kind="error">{failure}</Notice>}
      <table class="map comparison">
        <thead>
          <tr>
            <th>Assignor</th>
            {ASSIGNOR_COLUMNS.map(({ heading, hint }) => (
              <th key={heading} title={hint}>
                {heading}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={row.assignor} aria-current={row.assignor === current}>
              <th scope="row">
                <button class="member" title={row.assignor} onClick={() => choose(row.assignor)}>
                  <Name text={assignorLabel(row)} />
                </button>
              </th>
              {'figures' in row ? (
                ASSIGNOR_COLUMNS.map(({ heading, cellOf }) => <td key={heading}>{cellOf(row.figures)}</td>)
              ) : (
                <td class="muted" colSpan={ASSIGNOR_COLUMNS.length}>
                  {row.refusal}
                </td>
              )}
            </tr>
          ))}
        </tbody>
      </table>
      {rows.length > 0 ? <p class="why muted">{ASSIGNOR_FOOTNOTE}</p> : !failure && <Waiting>Comparing…</Waiting>}
    </section>
  );
}
