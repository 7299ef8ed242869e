import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { allClear } from '../../core/diagnose/diagnose';
import type { Finding } from '../../core/diagnose/finding';
import { showsClaims } from '../../core/group/member';
import type { Group, Round, TopicOffsets, Where } from '../../core/group/model';
import { roundTitle } from '../../core/group/round';
import { hasInputs } from '../../core/whatif/replay';
import type { TopicPartition } from '../../core/whatif/why';
import { printable } from '../../core/words';
import { post } from '../host';
import { Icon } from '../parts/icon';
import { Notice } from '../parts/notice';
import { Picking, Reasons } from '../parts/why';
import { useAnswer } from '../worker/use-answer';
import { OwnershipMap } from './ownership-map';

interface Props {
  group: Group;
  round: Round;
  offsets?: TopicOffsets[];
  /** Of every round. */
  findings: Finding[];
  onShowMember: (memberId: string) => void;
  onShowRound: (round: Round) => void;
}

export function Overview({ group, round, offsets, findings, onShowMember, onShowRound }: Props): JSX.Element {
  const [picked, setPicked] = useState<Finding>();
  const [target, setTarget] = useState<TopicPartition>();
  const present = findings.filter((finding) => finding.round === round);
  const others = findings.filter((finding) => finding.round !== round);
  const selected = present.find((finding) => finding === picked) ?? present.find(({ severity }) => severity !== 'info');
  const wasChecked = round.hasAllMembers && (showsClaims(round) || !!round.kip848);
  const map = (
    <OwnershipMap round={round} offsets={offsets} findings={present} selected={selected} onShowMember={onShowMember} />
  );

  return (
    <>
      {present.length === 0 && <Notice kind={wasChecked ? 'pass' : 'info'}>{allClear(round)}</Notice>}
      {present.map((finding, i) => (
        <article
          key={i}
          class={`finding ${finding.severity} ${finding === selected ? 'selected' : ''}`}
          data-code={finding.code}
          onClick={() => setPicked(finding)}
        >
          <Icon name={finding.severity} label={finding.severity} />
          <div>
            <button class="title" aria-pressed={finding === selected}>
              {finding.title}
            </button>
            {finding.details.map((detail) => (
              <p key={detail}>{detail}</p>
            ))}
            <footer>
              <button class="link" onClick={() => onShowMember(finding.members[0])}>
                Show bytes
              </button>
              {!group.snapshot && finding.where?.file && <LineLink where={finding.where} />}
              <code>{finding.code}</code>
            </footer>
          </div>
        </article>
      ))}
      {hasInputs(round) ? (
        <Picking picked={target} onPick={setTarget}>
          {map}
          {target && <Why group={group} round={round} target={target} />}
        </Picking>
      ) : (
        map
      )}
      {others.length > 0 && (
        <section>
          <h2>In other generations</h2>
          <ul class="other-findings">
            {others.map(({ round: other, severity, title }, i) => (
              <li key={i}>
                <Icon name={severity} label={severity} />
                <button class="link" onClick={() => onShowRound(other)}>
                  {roundTitle(other)}
                </button>
                {title}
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

function LineLink({ where }: { where: Where }): JSX.Element {
  return (
    <button class="link" title={printable(where.file)} onClick={() => post({ type: 'show-line', where })}>
      Go to line {where.line}
    </button>
  );
}
