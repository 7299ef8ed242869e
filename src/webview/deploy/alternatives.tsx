import type { JSX } from 'preact';
import {
  LEAST_DISRUPTIVE,
  OMITS_CHANGE,
  rankedRows,
  strategyColumns,
  strategyFootnote,
  strategyName,
} from '../../report/deploy';
import { Icon } from '../parts/icon';
import { Notice, Waiting } from '../parts/notice';
import { useAnswer } from '../worker/use-answer';
import type { DeployProps } from './props';

interface Props extends Omit<DeployProps, 'group'> {
  /** True while the user has changed the deploy, and `spec` is still the one before. */
  isOutdated: boolean;
}

export function Alternatives({ spec, isOutdated, onChange }: Props): JSX.Element {
  const { value: alternatives, failure, isCurrent, progress } = useAnswer('alternatives', spec);
  const columns = alternatives ? strategyColumns(alternatives) : [];
  return (
    <section class="scrolls" aria-busy={!isCurrent || isOutdated}>
      <h2>
        The same deploy, with other strategies
        {progress !== undefined && <progress value={progress} aria-label="Comparing strategies" />}
      </h2>
      {failure && <Notice kind="error">{failure}</Notice>}
      {!alternatives && !failure && <Waiting>Comparing…</Waiting>}
      {alternatives && (
        <>
          <p>{alternatives.verdict}</p>
          <table class="map comparison">
            <thead>
              <tr>
                <th>Strategy</th>
                {columns.map(({ heading, hint }) => (
                  <th key={heading} class="number" title={hint}>
                    {heading}
                  </th>
                ))}
              </tr>
            </thead>
            <tbody>
              {rankedRows(alternatives).map((row) => (
                <tr key={row.name} aria-current={row === alternatives.rows[0]}>
                  <th scope="row">
                    <button
                      class="member"
                      title={'advice' in row && row.advice ? `${row.advice.setting} ${row.advice.cost}` : undefined}
                      onClick={() => isCurrent && !isOutdated && onChange(row.spec)}
                    >
                      {strategyName(row.name)}
                    </button>
                    {'hazards' in row && row.hazards.length > 0 && (
                      <Icon name="warning" label={row.hazards.join(', ')} />
                    )}{' '}
                    {row.name === alternatives.gentlest && <span class="badge">{LEAST_DISRUPTIVE}</span>}
                    {'omitsChange' in row && row.omitsChange && <span class="muted">{OMITS_CHANGE}</span>}
                  </th>
                  {'figures' in row ? (
                    columns.map(({ heading, cellOf }) => (
                      <td key={heading} class="number">
                        {cellOf(row)}
                      </td>
                    ))
                  ) : (
                    <td class="muted" colSpan={columns.length}>
                      {row.refusal}
                    </td>
                  )}
                </tr>
              ))}
            </tbody>
          </table>
          <p class="muted">{strategyFootnote(alternatives)}</p>
        </>
      )}
    </section>
  );
}
