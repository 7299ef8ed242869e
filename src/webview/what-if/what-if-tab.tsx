import type { JSX } from 'preact';
import { DeployPreview } from '../deploy/deploy-preview';
import { useKept } from '../host';
import { FilterText } from '../parts/few';
import { moveFocus } from '../parts/move-focus';
import type { Outline } from '../views/outline';
import { WhatIf } from './what-if';

const MODES = ['One rebalance', 'A deploy'] as const;

export interface PreviewProps {
  outline: Outline;
  filter: string;
}

export function WhatIfTab({ startsWithDeploy, ...props }: PreviewProps & { startsWithDeploy: boolean }): JSX.Element {
  const [mode, setMode] = useKept<(typeof MODES)[number]>('mode', MODES[Number(startsWithDeploy)]);
  return (
    <>
      <div class="modes" role="radiogroup" aria-label="What to preview" onKeyDown={moveFocus}>
        {MODES.map((each) => (
          <button
            key={each}
            role="radio"
            aria-checked={each === mode}
            tabIndex={each === mode ? 0 : -1}
            onFocus={() => setMode(each)}
            onClick={() => setMode(each)}
          >
            {each}
          </button>
        ))}
      </div>
      <FilterText.Provider value={props.filter}>
        {mode === 'A deploy' ? <DeployPreview {...props} /> : <WhatIf {...props} />}
      </FilterText.Provider>
    </>
  );
}
