import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Group, Round, TopicOffsets } from '../../core/group/model';
import type { Scenario } from '../../core/whatif/scenario';
import type { TopicPartition } from '../../core/whatif/why';
import { Notice } from '../parts/notice';
import { Picking, Reasons } from '../parts/why';
import { useAnswer } from '../worker/use-answer';
import { Comparison } from './comparison';
import { type ControlProps, Controls } from './controls';
import { Footnotes, Result } from './result';

export function WhatIf({ offsets, ...props }: ControlProps & { offsets?: TopicOffsets[] }): JSX.Element {
  const { group, round, scenario } = props;
  const { answer, isCurrent } = useAnswer('whatIf', group, round, scenario);
  const preview = answer && 'value' in answer ? answer.value : undefined;
  const [picked, setPicked] = useState<TopicPartition>();
  return (
    <div class="what-if">
      <p class="summary" role="status" aria-busy={!isCurrent}>
        {preview?.summary ?? (answer ? 'There is no plan.' : 'Working it out…')}
      </p>
      <Controls {...props} preview={preview} />
      <div class="answer" aria-busy={!isCurrent}>
        {answer && 'failure' in answer && <Notice kind="error">{answer.failure}</Notice>}
        {preview && (
          <>
            <Picking picked={picked} onPick={setPicked}>
              <Result preview={preview} offsets={offsets} />
              {picked && <Why group={group} round={round} scenario={scenario} target={picked} />}
            </Picking>
            <Footnotes preview={preview} />
          </>
        )}
        {answer && <Comparison {...props} current={preview?.assignor} />}
      </div>
    </div>
  );
}

function Why({
  group,
  round,
  scenario,
  target,
}: {
  group: Group;
  round: Round;
  scenario: Scenario;
  target: TopicPartition;
}): JSX.Element {
  return <Reasons target={target} {...useAnswer('whyPreviewed', group, round, scenario, target)} />;
}
