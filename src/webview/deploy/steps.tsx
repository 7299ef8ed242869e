import type { JSX } from 'preact';
import type { DeploySpec } from '../../core/simulate/deploy/spec';
import { OwnershipTable } from '../history/ownership-table';
import { Icon } from '../parts/icon';
import { AnswerPlaceholder } from '../parts/notice';
import type { DeploySummary } from '../views/deploy';
import { useAnswer } from '../worker/use-answer';

interface Props {
  deploy: DeploySummary;
  spec: DeploySpec;
  filter: string;
  selected: number;
  onSelect: (step: number) => void;
}

/** The steps of a deploy, in the same chart that the History tab uses. */
export function Steps({ deploy: { steps, hasPlans }, spec, filter, selected, onSelect }: Props): JSX.Element {
  const { value: chart, failure } = useAnswer('deployChart', spec, selected, filter);
  const button = (label: string, icon: string, to: number): JSX.Element => (
    <button
      class="secondary"
      aria-label={label}
      title={label}
      aria-disabled={!steps[to]}
      onClick={() => steps[to] && onSelect(to)}
    >
      <Icon name={icon} />
    </button>
  );
  return (
    <section>
      <div class="stepper">
        {button('Previous step', 'chevron-left', selected - 1)}
        {button('Next step', 'chevron-right', selected + 1)}
        <p role="status">
          <strong>
            Step {selected.toLocaleString('en-US')} of {(steps.length - 1).toLocaleString('en-US')}:{' '}
            {steps[selected].title}.
          </strong>{' '}
          <span class="muted">{steps[selected].cost}</span>
        </p>
      </div>
      {!hasPlans ? (
        <p class="muted">This deploy moves too many partitions to be drawn.</p>
      ) : chart ? (
        <OwnershipTable chart={chart} selected={selected} onSelect={onSelect} />
      ) : (
        <AnswerPlaceholder failure={failure} />
      )}
    </section>
  );
}
