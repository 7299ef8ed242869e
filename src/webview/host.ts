import { useEffect } from 'preact/hooks';
import { isToPanel, type ToHost, type ToPanel } from '../messages/messages';

const api = acquireVsCodeApi();

export function post(message: ToHost): void {
  api.postMessage(message);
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
