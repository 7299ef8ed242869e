import { useEffect, useState } from 'preact/hooks';
import { isToPanel, type ToHost, type ToPanel } from '../messages/messages';

const api = acquireVsCodeApi();

/** VS Code keeps this over a reload of the window. The host finds the panel's source again by its id. */
const kept: Record<string, unknown> = { ...api.getState(), id: document.getElementById('root')?.dataset.id };
api.setState(kept);

export function post(message: ToHost): void {
  api.postMessage(message);
}

/** State that outlasts its tab, and a reload. A change of its shape needs a new name. */
export function useKept<T>(name: string, initial: T): [T, (value: T) => void] {
  const [value, setValue] = useState(name in kept ? (kept[name] as T) : initial);
  const keep = (next: T): void => {
    kept[name] = next;
    api.setState(kept);
    setValue(next);
  };
  return [value, keep];
}

/** The listener of the first render is the one that is kept. */
export function useHostMessages(listener: (message: ToPanel) => void): void {
  useEffect(() => {
    const onMessage = ({ origin, data }: MessageEvent<unknown>): void => {
      if (origin === window.origin && isToPanel(data)) listener(data);
    };
    window.addEventListener('message', onMessage);
    post({ type: 'ready' });
    return () => window.removeEventListener('message', onMessage);
  }, []);
}
