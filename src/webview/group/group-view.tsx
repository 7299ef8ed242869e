import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { diagnose } from '../../core/diagnose/diagnose';
import type { Group, Round, TopicOffsets } from '../../core/group/model';
import { REDACTED } from '../../core/group/origin';
import { groupName, headline, roundKey, roundTitle } from '../../core/group/round';
import { whyNoPreview } from '../../core/whatif/baseline';
import { printable } from '../../core/words';
import { History } from '../history/history';
import { Notice } from '../parts/notice';
import { Tabs } from '../parts/tabs';
import { type Questions, WhatIfTab } from '../what-if/what-if-tab';
import { Lag } from './lag';
import { Members } from './members';
import { Overview } from './overview';

const TABS = ['Overview', 'Members', 'Lag', 'History', 'What if'] as const;

type Tab = (typeof TABS)[number];

interface Props {
  group: Group;
  offsets?: TopicOffsets[];
  isLive: boolean;
  startsWithDeploy: boolean;
  source: string;
  actions: JSX.Element;
  failure?: string;
  /** A round's key. */
  picked?: string;
  setPicked: (key: string | undefined) => void;
}

export function GroupView({
  group,
  offsets,
  isLive,
  startsWithDeploy,
  source,
  actions,
  failure,
  picked,
  setPicked,
}: Props): JSX.Element {
  const [wanted, setTab] = useState<Tab>(startsWithDeploy ? 'What if' : 'Overview');
  const [memberId, setMemberId] = useState<string>();
  const [questions, setQuestions] = useState<Questions>({
    mode: startsWithDeploy ? 'A deploy' : 'One rebalance',
    scenario: {},
    spec: {},
  });
  const findings = useMemo(() => diagnose(group), [group]);
  const newest = group.rounds.at(-1);
  const round = group.rounds.find((each) => roundKey(each) === picked) ?? newest;
  const pick = (chosen: Round): void => setPicked(chosen === newest ? undefined : roundKey(chosen));
  // Lag is of now, so it says nothing of an earlier round's members.
  const present = round === newest ? offsets : undefined;
  const noPreview = whyNoPreview(group, round);
  const showMember = (id: string): void => {
    setMemberId(id);
    setTab('Members');
    // The button that was pressed goes with its tab, and would take the focus with it.
    setTimeout(() => document.querySelector<HTMLElement>('.member-list [aria-selected="true"]')?.focus());
  };
  const hasMembers = !!round?.members.length;
  const tabs = TABS.filter((each) =>
    each === 'Lag'
      ? offsets
      : each === 'History'
        ? round && (isLive || group.rounds.length > 1 || !hasMembers)
        : hasMembers || (each === 'Overview' && findings.length > 0),
  );
  const tab = tabs.includes(wanted) ? wanted : tabs.at(0);

  return (
    <main>
      <header>
        <div>
          <h1>{groupName(group)}</h1>
          <span class="headline">{headline(group, round)}</span>
          <div class="muted">{printable(source)}</div>
          {round && (round.at ?? round.reason) && (
            <div class="muted">
              {printable(
                [
                  round.generation === null ? 'First seen' : 'Rebalanced',
                  round.at && ` at ${round.at}`,
                  round.reason && `: ${round.reason}`,
                ]
                  .filter(Boolean)
                  .join(''),
              )}
            </div>
          )}
        </div>
        <div class="actions">
          {round && group.rounds.length > 1 && (
            <select
              aria-label="Generation"
              value={roundKey(round)}
              onChange={({ currentTarget }) =>
                pick(group.rounds[group.rounds.length - 1 - currentTarget.selectedIndex])
              }
            >
              {group.rounds.toReversed().map((each) => (
                <option key={roundKey(each)} value={roundKey(each)}>
                  {roundTitle(each)}
                  {each === newest ? ', newest' : ''}
                </option>
              ))}
            </select>
          )}
          {actions}
        </div>
      </header>
      {failure && <Notice kind="error">{failure} What follows is from the last reading.</Notice>}
      {group.snapshot?.isRedacted && <Notice kind="info">{REDACTED}</Notice>}
      {group.notes.map((note, i) => (
        <Notice key={note} kind={group.isOutdated && i === 0 ? 'warning' : 'info'}>
          {note}
        </Notice>
      ))}
      {tab && (
        <>
          <Tabs label="Views of the group" tabs={tabs} selected={tab} onSelect={setTab} />
          <div role="tabpanel" aria-label={tab}>
            {tab === 'Overview' && (
              <Overview
                group={group}
                round={round}
                offsets={present}
                findings={findings}
                onShowMember={showMember}
                onShowRound={pick}
              />
            )}
            {tab === 'Members' && round && (
              <Members round={round} findings={findings} selectedId={memberId} onSelect={setMemberId} />
            )}
            {tab === 'Lag' && offsets && (
              <Lag offsets={offsets} members={group.isOutdated ? [] : (newest?.members ?? [])} />
            )}
            {tab === 'History' && round && <History group={group} round={round} isLive={isLive} onSelect={pick} />}
            {tab === 'What if' &&
              round &&
              (noPreview === null ? (
                <WhatIfTab
                  group={group}
                  round={round}
                  offsets={present}
                  questions={questions}
                  onChange={setQuestions}
                />
              ) : (
                <Notice kind="info">{noPreview}</Notice>
              ))}
          </div>
        </>
      )}
    </main>
  );
}
