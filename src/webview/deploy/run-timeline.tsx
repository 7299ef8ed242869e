import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { DeploySpec } from '../../core/simulate/deploy/spec';
import type { Viewport } from '../../report/timeline/visible';
import { AnswerPlaceholder } from '../parts/notice';
import { Timeline } from '../timeline/timeline';
import { useAnswer } from '../worker/use-answer';

export function RunTimeline({ spec }: { spec: DeploySpec }): JSX.Element | null {
  const [viewport, setViewport] = useState<Viewport>({ pixels: 600, page: 0 });
  const { value: view, failure } = useAnswer('deployTimelineView', spec, viewport);
  if (!view) return view === null ? null : <AnswerPlaceholder failure={failure} />;
  return <Timeline view={view} onChange={(changes) => setViewport((old) => ({ ...old, ...changes }))} />;
}
