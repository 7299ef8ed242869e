import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Group, Round } from '../../core/group/model';
import { whyNoPreview } from '../../core/whatif/baseline';
import type { Scenario } from '../../core/whatif/scenario';
import { Notice } from '../parts/notice';
import type { Answer } from '../worker/job';
import { Previewer } from '../worker/previewer';
import { Controls } from './controls';
import { Result } from './result';

const previewer = new Previewer();

/** It stays mounted behind the other tabs, so that the scenario outlives a look at them. */
export function WhatIf({
  group,
  round,
  isShown,
}: {
  group: Group;
  round: Round;
  isShown: boolean;
}): JSX.Element | null {
  const [scenario, setScenario] = useState<Scenario>({});
  const [latest, setLatest] = useState<{ round: Round; scenario: Scenario; answer: Answer }>();
  const problem = whyNoPreview(group, round);
  const isCurrent = latest?.round === round && latest.scenario === scenario;
  useEffect(() => {
    if (isShown && problem === null)
      previewer.ask(group, round, scenario, (answer) => setLatest({ round, scenario, answer }));
  }, [round, scenario, isShown]);

  if (!isShown) return null;
  if (problem !== null) return <Notice kind="info">{problem}</Notice>;
  return (
    <div class="what-if">
      <Controls group={group} round={round} scenario={scenario} onChange={setScenario} />
      <div class="answer" aria-busy={!isCurrent}>
        {!latest && <p role="status">Working it out…</p>}
        {latest &&
          ('preview' in latest.answer ? (
            <Result preview={latest.answer.preview} />
          ) : (
            <Notice kind="error">{latest.answer.failure}</Notice>
          ))}
      </div>
    </div>
  );
}
