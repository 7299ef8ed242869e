import type { JSX } from 'preact';
import type { Origin } from '../../core/model/model';
import { printable } from '../../core/words';
import { originInWords, REDACTION_NOTE } from '../../report/group';
import { HistoryTab } from '../history/history';
import { useStoredState } from '../host';
import { Notice, Waiting } from '../parts/notice';
import { RoundSelect } from '../parts/round-select';
import { Tabs } from '../parts/tabs';
import { WhatIfTab } from '../what-if/what-if-tab';
import { useAnswer } from '../worker/use-answer';
import { LagTab } from './lag';
import { MembersTab } from './members';
import { Notes } from './notes';
import { OverviewTab } from './overview';

const TABS = ['Overview', 'Members', 'Lag', 'History', 'What if'] as const;

type Tab = (typeof TABS)[number];

/** The filter box appears if the group has more members or more topics than this. */
const MAX_NAMES_WITHOUT_FILTER = 6;
const MAX_EVENTS_WITHOUT_FILTER = 100;

interface Props {
  source: string;
  /** When the group was read, in epoch milliseconds. */
  at: number;
  isLive: boolean;
  /** The group is not a real one: the user described it in order to preview its deploy. */
  isForDeploy: boolean;
  actions: JSX.Element;
  failure?: string;
  onPickRound: (key: string | undefined) => void;
}

export function GroupTabs({ source, at, isLive, isForDeploy, actions, failure, onPickRound }: Props): JSX.Element {
  const { value: group, failure: workerFailure } = useAnswer('groupSummary');
  const [wanted, setTab] = useStoredState<Tab>('tab', isForDeploy ? 'What if' : 'Overview');
  const [memberId, setMemberId] = useStoredState<string | undefined>('member', undefined);
  const [filter, setFilter] = useStoredState('filter', '');
  if (!group)
    return (
      <main class="waiting">
        {workerFailure ? <Notice kind="error">{workerFailure}</Notice> : <Waiting>Reading the group…</Waiting>}
      </main>
    );

  const { rounds, roundIndex, members, topics, snapshot } = group;
  const pick = (key: string): void => onPickRound(key === rounds.at(-1)?.key ? undefined : key);
  const showMember = (id: string): void => {
    setMemberId(id);
    setTab('Members');
    // The button that was pressed disappears with its tab, so the focus has to be moved.
    setTimeout(() => document.querySelector<HTMLElement>('.member-list')?.focus());
  };
  const hasMembers = members.length > 0;
  const offered: Record<Tab, boolean> = {
    Overview: hasMembers || group.hasFindings,
    Members: hasMembers,
    Lag: group.hasOffsets,
    History: group.eventCount > 0 || rounds.length > 1 || (rounds.length === 1 && (isLive || !hasMembers)),
    'What if': hasMembers,
  };
  const tabs = TABS.filter((each) => offered[each]);
  const tab = offered[wanted] ? wanted : tabs.at(0);
  const isLarge =
    members.length > MAX_NAMES_WITHOUT_FILTER ||
    topics.length > MAX_NAMES_WITHOUT_FILTER ||
    topics.some(({ count }) => count > 30) ||
    (!hasMembers && group.hasOffsets) ||
    group.eventCount > MAX_EVENTS_WITHOUT_FILTER;
  const when = isForDeploy ? '' : readTimeInWords(snapshot, at);

  return (
    <main>
      <header>
        <div>
          <h1>{group.name}</h1>
          <span class="headline">{group.headline}</span>
          <div class="muted">{printable(source + when)}</div>
          {group.whenAndWhy && (
            <div class="muted cause" title={group.whenAndWhy}>
              {group.whenAndWhy}
            </div>
          )}
        </div>
        <div class="actions">
          {rounds.length > 1 && (
            <RoundSelect
              label={group.isKip848 ? 'Epoch' : 'Generation'}
              rounds={rounds}
              value={rounds[roundIndex].key}
              onChange={pick}
            />
          )}
          {actions}
        </div>
      </header>
      {failure && <Notice kind="error">{failure} What follows is the group as it was last read.</Notice>}
      {snapshot?.isRedacted && <Notice kind="info">{REDACTION_NOTE}</Notice>}
      {!group.hasRootCauseFinding && <Notes group={group} />}
      {tab && (
        <>
          <div class="tab-bar">
            <Tabs label="Views of the group" tabs={tabs} selected={tab} onSelect={setTab} />
            {(isLarge || filter) && (
              <input
                type="text"
                aria-label="Filter by member or topic"
                placeholder="Filter by member or topic"
                value={filter}
                onInput={({ currentTarget }) => setFilter(currentTarget.value)}
              />
            )}
          </div>
          <div role="tabpanel" aria-label={tab}>
            {tab === 'Members' && group.outdatedNote && <Notice kind="info">{group.outdatedNote}</Notice>}
            {tab === 'Overview' && (
              <OverviewTab group={group} filter={filter} onShowMember={showMember} onShowRound={pick} />
            )}
            {tab === 'Members' && (
              <MembersTab group={group} filter={filter} selectedId={memberId} onSelect={setMemberId} />
            )}
            {tab === 'Lag' && <LagTab filter={filter} />}
            {tab === 'History' && <HistoryTab group={group} filter={filter} isLive={isLive} onSelect={pick} />}
            {tab === 'What if' &&
              (group.whyNoPreview === null ? (
                <WhatIfTab group={group} filter={filter} startsWithDeploy={isForDeploy} />
              ) : (
                <Notice kind="info">{group.whyNoPreview}</Notice>
              ))}
          </div>
        </>
      )}
    </main>
  );
}

function readTimeInWords(snapshot: Origin | undefined, at: number): string {
  if (snapshot) return `, a snapshot taken at ${originInWords(snapshot)}`;
  return `, read at ${new Date(at).toLocaleTimeString([], { hourCycle: 'h23', timeZoneName: 'short' })}`;
}
