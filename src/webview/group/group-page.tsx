import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Group, TopicOffsets } from '../../core/group/model';
import { originInWords } from '../../core/group/origin';
import { post, useHostMessages } from '../host';
import { Icon } from '../parts/icon';
import { Notice } from '../parts/notice';
import { GroupView } from './group-view';

interface State {
  isLoading: boolean;
  failure?: string;
  /** It stays on screen while a refresh runs, and after one fails. */
  shown?: { group: Group; source: string };
  offsets?: TopicOffsets[];
  at?: number;
  /** Only a live group can be watched. */
  isWatching?: boolean;
  isForDeploy?: boolean;
}

export function GroupPage(): JSX.Element {
  const [{ isLoading, failure, shown, offsets, at = 0, isWatching, isForDeploy }, setState] = useState<State>({
    isLoading: true,
  });
  // Until one is picked, the view follows the newest round.
  const [picked, setPicked] = useState<string>();
  useHostMessages((message) => {
    const change = (changes: Partial<State>): void => setState((state) => ({ ...state, ...changes }));
    const done = { isLoading: false, failure: undefined };
    if (message.type === 'select') setPicked(String(message.generation));
    if (message.type === 'loading') change({ isLoading: true });
    if (message.type === 'deploy') change({ isForDeploy: true });
    if (message.type === 'watch') change({ isWatching: message.isOn });
    if (message.type === 'failure') change({ ...done, failure: message.message });
    if (message.type === 'group') change({ ...done, shown: message, at: message.at });
    if (message.type === 'offsets') change({ ...done, offsets: message.offsets, at: message.at });
  });

  const actions = (
    <>
      <button class="secondary" onClick={() => post({ type: 'refresh' })}>
        <Icon name={isLoading ? 'loading codicon-modifier-spin' : 'refresh'} /> {failure ? 'Try again' : 'Refresh'}
      </button>
      {isWatching !== undefined && (
        <button class="secondary" aria-pressed={isWatching} onClick={() => post({ type: 'watch', isOn: !isWatching })}>
          <Icon name={isWatching ? 'debug-pause' : 'eye'} /> {isWatching ? 'Watching' : 'Watch'}
        </button>
      )}
      {shown && (
        <button class="secondary" onClick={() => post({ type: 'export', roundKey: picked })}>
          <Icon name="export" /> Export
        </button>
      )}
    </>
  );
  const retrying = isWatching ? ' The watch keeps trying.' : '';
  if (shown) {
    const { snapshot } = shown.group;
    const when = snapshot
      ? `a snapshot taken at ${originInWords(snapshot)}`
      : `read at ${new Date(at).toLocaleTimeString()}`;
    return (
      <GroupView
        group={shown.group}
        startsWithDeploy={!!isForDeploy}
        offsets={offsets ?? shown.group.offsets}
        isLive={isWatching !== undefined}
        source={`${shown.source}, ${when}`}
        actions={actions}
        failure={failure && failure + retrying}
        picked={picked}
        setPicked={setPicked}
      />
    );
  }
  return (
    <main class="waiting">
      {failure ? (
        <>
          <Notice kind="error">{failure + retrying}</Notice>
          <div class="actions">{actions}</div>
        </>
      ) : (
        <p role="status">
          <Icon name="loading codicon-modifier-spin" /> Reading the group…
        </p>
      )}
    </main>
  );
}
