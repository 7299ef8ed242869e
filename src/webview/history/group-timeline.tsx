import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Viewport } from '../../report/timeline/visible';
import { post } from '../host';
import { AnswerPlaceholder, Notice } from '../parts/notice';
import { Timeline } from '../timeline/timeline';
import { useAnswer } from '../worker/use-answer';

export function GroupTimeline({ filter }: { filter: string }): JSX.Element | null {
  const [viewport, setViewport] = useState<Viewport>({ pixels: 800, page: 0 });
  const { value: view, failure, isCurrent } = useAnswer('timelineView', filter, viewport);
  if (!view) return view === null ? null : <AnswerPlaceholder failure={failure} />;
  return (
    <section aria-busy={!isCurrent}>
      {view.alarm && (
        <Notice kind={view.alarm.severity}>
          <strong>{view.alarm.title}</strong>
        </Notice>
      )}
      <p>{view.summary}</p>
      <Timeline
        view={view}
        onChange={(changes) => setViewport((old) => ({ ...old, ...changes }))}
        onOpen={view.canOpenLines ? (where) => post({ type: 'show-line', where }) : undefined}
      />
    </section>
  );
}
