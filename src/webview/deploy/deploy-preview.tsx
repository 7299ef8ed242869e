import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { Deploy } from '../../core/deploy/deploy';
import { endInWords } from '../../core/deploy/words';
import { Icon } from '../parts/icon';
import { Notice } from '../parts/notice';
import { useAnswer } from '../worker/use-answer';
import { Alternatives } from './alternatives';
import { DeployControls, type DeployProps } from './deploy-controls';
import { Steps } from './steps';

export function DeployPreview(props: DeployProps): JSX.Element {
  const { group, round, spec } = props;
  const { answer, isCurrent, progress } = useAnswer('deploy', group, round, spec);
  const deploy = answer && 'value' in answer ? answer.value : undefined;
  // The controls show what the last good answer filled in, also while a field is wrong.
  const known = useRef<Deploy>(undefined);
  known.current = deploy ?? known.current;
  const [picked, setPicked] = useState<{ deploy: Deploy; step: number }>();
  const pick = (step: number): void => deploy && setPicked({ deploy, step });
  return (
    <div class="what-if">
      <p class="summary" role="status" aria-busy={!isCurrent}>
        {deploy?.summary ?? (answer ? 'This deploy cannot be played.' : 'Working it out…')}
        {progress !== undefined && <progress value={progress} aria-label="Playing the deploy" />}
      </p>
      <DeployControls {...props} deploy={known.current} />
      <div class="answer" aria-busy={!isCurrent}>
        {answer && 'failure' in answer && <Notice kind="error">{answer.failure}</Notice>}
        {deploy && (
          <>
            <p>{endInWords(deploy)}</p>
            <p class="figures">
              <span>
                <Icon name={deploy.caveats.length === 0 ? 'pass' : 'question'} />{' '}
                {deploy.caveats.length === 0 ? 'Exact' : 'Approximate'}
              </span>
            </p>
            {deploy.hazards.map(({ severity, step, message }) => (
              <Notice key={`${step} ${message}`} kind={severity}>
                <button class="link" onClick={() => pick(step)}>
                  Step {step}
                </button>
                : {message}
              </Notice>
            ))}
            <Steps
              deploy={deploy}
              selected={picked?.deploy === deploy ? picked.step : (deploy.hazards.at(0)?.step ?? 0)}
              onSelect={pick}
            />
            <Alternatives {...props} />
            {[...deploy.caveats, ...deploy.assumptions].map((note) => (
              <Notice key={note} kind="info">
                {note}
              </Notice>
            ))}
          </>
        )}
      </div>
    </div>
  );
}
