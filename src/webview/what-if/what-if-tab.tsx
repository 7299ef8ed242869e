import type { JSX } from 'preact';
import type { DeploySpec } from '../../core/deploy/spec';
import type { Group, Round, TopicOffsets } from '../../core/group/model';
import type { Scenario } from '../../core/whatif/scenario';
import { DeployPreview } from '../deploy/deploy-preview';
import { moveFocus } from '../parts/tabs';
import { WhatIf } from './what-if';

const MODES = ['One rebalance', 'A deploy'] as const;

/** All that the user has set in the tab. */
export interface Questions {
  mode: (typeof MODES)[number];
  scenario: Scenario;
  spec: DeploySpec;
}

interface Props {
  group: Group;
  round: Round;
  offsets?: TopicOffsets[];
  questions: Questions;
  onChange: (questions: Questions) => void;
}

export function WhatIfTab({ group, round, offsets, questions, onChange }: Props): JSX.Element {
  const { mode, scenario, spec } = questions;
  return (
    <>
      <div class="modes" role="radiogroup" aria-label="What to preview" onKeyDown={moveFocus}>
        {MODES.map((each) => (
          <button
            key={each}
            role="radio"
            aria-checked={each === mode}
            tabIndex={each === mode ? 0 : -1}
            onFocus={() => onChange({ ...questions, mode: each })}
            onClick={({ currentTarget }) => currentTarget.focus()}
          >
            {each}
          </button>
        ))}
      </div>
      {mode === 'A deploy' ? (
        <DeployPreview
          group={group}
          round={round}
          spec={spec}
          onChange={(changed) => onChange({ ...questions, spec: changed })}
        />
      ) : (
        <WhatIf
          group={group}
          round={round}
          offsets={offsets}
          scenario={scenario}
          onChange={(changed) => onChange({ ...questions, scenario: changed })}
        />
      )}
    </>
  );
}
