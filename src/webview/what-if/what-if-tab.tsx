import type { JSX } from 'preact';
import { DeployPreview } from '../deploy/deploy-preview';
import { useStoredState } from '../host';
import { FilterText } from '../parts/filtered-list';
import { Tabs } from '../parts/tabs';
import type { PreviewProps } from './props';
import { WhatIf } from './what-if';

const MODES = ['One rebalance', 'A deploy', 'A move to KIP-848'] as const;

export function WhatIfTab({ startsWithDeploy, ...props }: PreviewProps & { startsWithDeploy: boolean }): JSX.Element {
  const [storedMode, setMode] = useStoredState<(typeof MODES)[number]>('mode', MODES[Number(startsWithDeploy)]);
  const modes = props.group.isKip848 ? MODES.slice(0, 2) : MODES;
  const mode = modes.includes(storedMode) ? storedMode : 'A deploy';
  return (
    <>
      <Tabs kind="modes" label="What to preview" tabs={modes} selected={mode} onSelect={setMode} />
      <FilterText.Provider value={props.filter}>
        {mode === 'One rebalance' ? (
          <WhatIf {...props} />
        ) : (
          <DeployPreview key={mode} isMove={mode !== 'A deploy'} {...props} />
        )}
      </FilterText.Provider>
    </>
  );
}
