import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Deploy } from '../../core/deploy/deploy';
import { plansOf } from '../../core/deploy/plans';
import { stepTable } from '../../core/deploy/words';
import type { Step } from '../../core/history/lanes';
import { plural } from '../../core/words';
import { Lanes } from '../history/lanes';
import { Icon } from '../parts/icon';

interface Props {
  deploy: Deploy;
  selected: number;
  onSelect: (step: number) => void;
}

/** The History picture, of a history that has yet to happen. */
export function Steps({ deploy, selected, onSelect }: Props): JSX.Element {
  const { steps, members } = deploy;
  const { rows } = useMemo(() => stepTable(deploy), [deploy]);
  const columns = useMemo(() => {
    const slice = (from: number, to: number): Step[] =>
      plansOf(deploy, from, to).map((plan, i) => ({
        title: String(from + i),
        subtitle: steps[from + i].kind,
        hint: rows[from + i][1],
        plan: [...plan].map(([serial, partitions]) => [members[serial].name, partitions]),
      }));
    return { length: steps.length, slice };
  }, [deploy]);
  const { moved, paused } = steps[selected];
  const step = (label: string, icon: string, to: number): JSX.Element => (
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
        {step('Previous step', 'chevron-left', selected - 1)}
        {step('Next step', 'chevron-right', selected + 1)}
        <p role="status">
          <strong>
            Step {selected} of {steps.length - 1}: {rows[selected][1]}.
          </strong>{' '}
          <span class="muted">
            {plural(steps[selected].members, 'member')}
            {selected > 0 && `, ${plural(moved, 'move')}, ${plural(paused, 'pause')}`}
          </span>
        </p>
      </div>
      {deploy.hasPlans ? (
        <Lanes steps={columns} selected={selected} onSelect={onSelect} />
      ) : (
        <p class="muted">This deploy moves too much to be drawn.</p>
      )}
    </section>
  );
}
