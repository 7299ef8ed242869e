import { createContext } from 'preact';
import { useContext, useLayoutEffect, useState } from 'preact/hooks';
import { Desk } from './desk';
import type { Answer, Data, Details, Question, Value } from './questions';

/** What every question below it is about. */
export const Subject = createContext<{ data: Data; roundKey?: string }>({ data: { group: new Uint8Array() } });

// A slow comparison never holds up a preview, nor a slow preview the other tabs.
const [viewing, previewing, comparing] = [new Desk(false), new Desk(true), new Desk(true)];
const DESKS: Partial<Record<Question, Desk>> = {
  ...Object.fromEntries(
    ['verdict', 'plan', 'planRound', 'whyPreviewed', 'deployView', 'deployPicture'].map((question) => [
      question,
      previewing,
    ]),
  ),
  assignors: comparing,
  alternatives: comparing,
};

export interface Asked<Q extends Question> {
  value?: Value<Q>;
  failure?: string;
  /** The last answer stays while the next is worked out. New offsets alone do not outdate it. */
  isCurrent: boolean;
  progress?: number;
}

export function useAnswer<Q extends Question>(question: Q, ...details: Details<Q>): Asked<Q> {
  const { data, roundKey } = useContext(Subject);
  const key = JSON.stringify([question, roundKey, details]);
  const [latest, setLatest] = useState<{ key: string; group: Uint8Array; answer: Answer<Q> }>();
  const [progress, setProgress] = useState<{ key: string; fraction: number }>();
  // A plain effect would wait for the next frame.
  useLayoutEffect(() => {
    return (DESKS[question] ?? viewing).take({
      ...{ question, roundKey, details, data },
      onMessage: (message) =>
        'fraction' in message
          ? setProgress({ key, ...message })
          : setLatest({ key, group: data.group, answer: message as Answer<Q> }),
    });
  }, [key, data.group, data.offsets]);
  const isCurrent = latest?.key === key && latest.group === data.group;
  return {
    ...latest?.answer,
    isCurrent,
    progress: !isCurrent && progress?.key === key ? progress.fraction : undefined,
  };
}
