import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { diagnose } from '../../core/diagnose/diagnose';
import type { Group } from '../../core/group/model';
import { groupName, headline } from '../../core/group/round';
import { whyNoPreview } from '../../core/whatif/baseline';
import type { Scenario } from '../../core/whatif/scenario';
import { printable } from '../../core/words';
import { Notice } from '../parts/notice';
import { Tabs } from '../parts/tabs';
import { WhatIf } from '../what-if/what-if';
import { Members } from './members';
import { Overview } from './overview';
import { Rebalances } from './rebalances';

const TABS = ['Overview', 'Members', 'What if'] as const;

interface Props {
  group: Group;
  source: string;
  refresh: JSX.Element;
  failure?: string;
  generation?: number | null;
  setGeneration: (generation: number | null | undefined) => void;
}

export function GroupView({ group, source, refresh, failure, generation, setGeneration }: Props): JSX.Element {
  const [tab, setTab] = useState<(typeof TABS)[number]>('Overview');
  const [memberId, setMemberId] = useState<string>();
  const [scenario, setScenario] = useState<Scenario>({});
  const findings = useMemo(() => diagnose(group), [group]);
  const round = group.rounds.find((each) => each.generation === generation) ?? group.rounds.at(-1);
  const noPreview = whyNoPreview(group, round);
  const showMember = (id: string): void => {
    setMemberId(id);
    setTab('Members');
    // The button that was pressed goes with its tab, and would take the focus with it.
    setTimeout(() => document.querySelector<HTMLElement>('.member-list [aria-selected="true"]')?.focus());
  };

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
                ['Rebalanced', round.at && ` at ${round.at}`, round.reason && `: ${round.reason}`]
                  .filter(Boolean)
                  .join(''),
              )}
            </div>
          )}
        </div>
        <div class="actions">
          {group.rounds.length > 1 && (
            <select
              aria-label="Generation"
              value={String(round?.generation)}
              onChange={({ currentTarget }) =>
                setGeneration(currentTarget.selectedIndex === 0 ? undefined : Number(currentTarget.value))
              }
            >
              {group.rounds.toReversed().map((each, i) => (
                <option key={each.generation} value={String(each.generation)}>
                  {each.generation === null ? 'As described' : `Generation ${each.generation}`}
                  {i === 0 ? ' (newest)' : ''}
                </option>
              ))}
            </select>
          )}
          {refresh}
        </div>
      </header>
      {failure && <Notice kind="error">{failure} What follows is from the last reading.</Notice>}
      {group.notes.map((note) => (
        <Notice key={note} kind="info">
          {note}
        </Notice>
      ))}
      {round && round.members.length > 0 && (
        <>
          <Tabs label="Views of the group" tabs={TABS} selected={tab} onSelect={setTab} />
          <div role="tabpanel" aria-label={tab}>
            {tab === 'Overview' && (
              <Overview
                group={group}
                round={round}
                findings={findings}
                onShowMember={showMember}
                onShowGeneration={setGeneration}
              />
            )}
            {tab === 'Members' && (
              <Members round={round} findings={findings} selectedId={memberId} onSelect={setMemberId} />
            )}
            {tab === 'What if' &&
              (noPreview === null ? (
                <WhatIf group={group} round={round} scenario={scenario} onChange={setScenario} />
              ) : (
                <Notice kind="info">{noPreview}</Notice>
              ))}
          </div>
        </>
      )}
      {round?.members.length === 0 && <Rebalances rounds={group.rounds} />}
    </main>
  );
}
