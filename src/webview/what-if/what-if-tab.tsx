import type { JSX } from 'preact';
import { DeployPreview } from '../deploy/deploy-preview';
import { useKept } from '../host';
import { FilterText } from '../parts/few';
import { Tabs } from '../parts/tabs';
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
      <Tabs kind="modes" label="What to preview" tabs={MODES} selected={mode} onSelect={setMode} />
      <FilterText.Provider value={props.filter}>
        {mode === 'A deploy' ? <DeployPreview {...props} /> : <WhatIf {...props} />}
      </FilterText.Provider>
    </>
  );
}
