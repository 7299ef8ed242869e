import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Group } from '../../core/group/model';
import { post, useHostMessages } from '../host';
import { Icon } from '../parts/icon';
import { Notice } from '../parts/notice';
import { GroupView } from './group-view';

interface State {
  isLoading: boolean;
  failure?: string;
  /** It stays on screen while a refresh runs, and after one fails. */
  shown?: { group: Group; source: string; at: Date };
}

export function GroupPage(): JSX.Element {
  const [{ isLoading, failure, shown }, setState] = useState<State>({ isLoading: true });
  // Until one is picked, the view follows the newest generation.
  const [generation, setGeneration] = useState<number | null>();
  useHostMessages((message) => {
    if (message.type === 'select') setGeneration(message.generation);
    if (message.type === 'loading') setState((state) => ({ ...state, isLoading: true }));
    if (message.type === 'failure') setState((state) => ({ ...state, isLoading: false, failure: message.message }));
    if (message.type === 'group') setState({ isLoading: false, shown: { ...message, at: new Date() } });
  });

  const refresh = (
    <button class="secondary" onClick={() => post({ type: 'refresh' })}>
      <Icon name={isLoading ? 'loading codicon-modifier-spin' : 'refresh'} /> {failure ? 'Try again' : 'Refresh'}
    </button>
  );
  if (shown) {
    const source = `${shown.source}, read at ${shown.at.toLocaleTimeString()}`;
    return (
      <GroupView
        group={shown.group}
        source={source}
        refresh={refresh}
        failure={failure}
        generation={generation}
        setGeneration={setGeneration}
      />
    );
  }
  return (
    <main class="waiting">
      {failure ? (
        <>
          <Notice kind="error">{failure}</Notice>
          {refresh}
        </>
      ) : (
        <p role="status">
          <Icon name="loading codicon-modifier-spin" /> Reading the group…
        </p>
      )}
    </main>
  );
}
