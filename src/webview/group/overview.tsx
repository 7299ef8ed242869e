import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { allClear } from '../../core/diagnose/diagnose';
import { type Finding, isAlarm } from '../../core/diagnose/finding';
import { foldFindings } from '../../core/diagnose/fold';
import { showsClaims } from '../../core/group/member';
import type { Group, Round, TopicOffsets } from '../../core/group/model';
import { hasInputs } from '../../core/whatif/replay';
import type { TopicPartition } from '../../core/whatif/why';
import { Icon } from '../parts/icon';
import { Notice } from '../parts/notice';
import { Picking, Reasons } from '../parts/why';
import { useAnswer } from '../worker/use-answer';
import { ExplainLink, FindingCard } from './finding-card';
import { OwnershipMap } from './ownership-map';

interface Props {
  group: Group;
  /** A source that holds only a refused join has none. */
  round?: Round;
  offsets?: TopicOffsets[];
  /** Of every round. */
  findings: Finding[];
  onShowMember: (memberId: string) => void;
  onShowRound: (round: Round) => void;
}

export function Overview({ group, round, offsets, findings, onShowMember, onShowRound }: Props): JSX.Element {
  const [picked, setPicked] = useState<Finding>();
  const [target, setTarget] = useState<TopicPartition>();
  const { present, others } = useMemo(() => foldFindings(group, findings, round), [group, findings, round]);
  const selected = present.find((finding) => finding === picked) ?? present.find(isAlarm);
  const shown = round?.members.length ? round : undefined;
  const wasChecked = shown?.hasAllMembers && (showsClaims(shown) || !!shown.kip848);
  const map = shown && (
    <OwnershipMap round={shown} offsets={offsets} findings={present} selected={selected} onShowMember={onShowMember} />
  );

  return (
    <>
      {shown && !present.some(isAlarm) && <Notice kind={wasChecked ? 'pass' : 'info'}>{allClear(shown)}</Notice>}
      {present.map((finding, i) => (
        <FindingCard
          key={i}
          finding={group.snapshot ? { ...finding, where: null } : finding}
          isSelected={finding === selected}
          onSelect={() => setPicked(finding)}
          onShowMember={onShowMember}
        />
      ))}
      {shown && hasInputs(shown) ? (
        <Picking picked={target} onPick={setTarget}>
          {map}
          {target && <Why group={group} round={shown} target={target} />}
        </Picking>
      ) : (
        map
      )}
      {others.length > 0 && (
        <section>
          <h2>In {round === group.rounds.at(-1) ? 'earlier' : 'other'} generations</h2>
          <ul class="other-findings">
            {others.map(({ latest, rounds, when }, i) => (
              <li key={i}>
                <Icon name={latest.severity} label={latest.severity} />
                <button class="link" onClick={() => onShowRound(rounds[0])}>
                  {when}
                </button>
                {latest.title}
                <ExplainLink code={latest.code} />
              </li>
            ))}
          </ul>
        </section>
      )}
    </>
  );
}

function Why({ group, round, target }: { group: Group; round: Round; target: TopicPartition }): JSX.Element {
  return <Reasons target={target} {...useAnswer('whyRecorded', group, round, target)} />;
}
