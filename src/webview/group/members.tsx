import type { JSX } from 'preact';
import { useLayoutEffect, useMemo, useRef } from 'preact/hooks';
import { printable } from '../../core/words';
import { AnnotatedBytes } from '../parts/annotated-bytes';
import { CellView } from '../parts/cell';
import { StatusIcons } from '../parts/icon';
import { Name } from '../parts/name';
import { AnswerPlaceholder } from '../parts/notice';
import { useVisibleRows } from '../parts/use-visible-rows';
import { applyFilter, NO_MATCH } from '../views/filter';
import type { MemberEntry, GroupSummary } from '../views/summary';
import { useAnswer } from '../worker/use-answer';

const ROW_HEIGHT_PX = 26;

interface Props {
  group: GroupSummary;
  filter: string;
  selectedId?: string;
  onSelect: (memberId: string) => void;
}

export function MembersTab({ group, filter, selectedId, onSelect }: Props): JSX.Element {
  const { members } = useMemo(
    () =>
      applyFilter(
        filter,
        group.members,
        group.topics.map(({ topic, count }) => [topic, count]),
      ),
    [group, filter],
  );
  if (members.length === 0) return <p class="muted">{NO_MATCH}</p>;
  const selected = Math.max(
    0,
    members.findIndex(({ memberId }) => memberId === selectedId),
  );
  return (
    <div class="members">
      <MemberList members={members} selected={selected} onSelect={onSelect} />
      <MemberDetailsView memberId={members[selected].memberId} filter={filter} />
    </div>
  );
}

/** The list has the focus and not its rows, because a row that scrolls out of view is removed from the page. */
function MemberList({
  members,
  selected,
  onSelect,
}: Pick<Props, 'onSelect'> & { members: MemberEntry[]; selected: number }): JSX.Element {
  const rows = useRef<HTMLDivElement>(null);
  const [from, to] = useVisibleRows(rows, ROW_HEIGHT_PX, members.length);
  useLayoutEffect(() => {
    const box = rows.current?.parentElement;
    const top = selected * ROW_HEIGHT_PX;
    if (box) box.scrollTop = Math.max(Math.min(box.scrollTop, top), top + ROW_HEIGHT_PX - box.clientHeight);
  }, [selected]);
  const onKeyDown = (event: KeyboardEvent): void => {
    const steps: Record<string, number | undefined> = {
      ArrowUp: -1,
      ArrowDown: 1,
      PageUp: -10,
      PageDown: 10,
      Home: -Infinity,
      End: Infinity,
    };
    const step = steps[event.key];
    if (step === undefined) return;
    event.preventDefault();
    onSelect(members[Math.max(0, Math.min(members.length - 1, selected + step))].memberId);
  };
  const isDrawn = selected >= from && selected < to;
  return (
    <div
      class="member-list scroller"
      role="listbox"
      aria-label="Members"
      tabIndex={0}
      aria-activedescendant={isDrawn ? `member-${selected}` : undefined}
      onKeyDown={onKeyDown}
    >
      <div
        ref={rows}
        style={{
          height: `${members.length * ROW_HEIGHT_PX}px`,
          paddingTop: `${Math.min(from, members.length) * ROW_HEIGHT_PX}px`,
        }}
      >
        {members.slice(from, to).map(({ memberId, name, icons }, i) => (
          <div
            key={memberId}
            id={`member-${from + i}`}
            role="option"
            aria-selected={from + i === selected}
            aria-posinset={from + i + 1}
            aria-setsize={members.length}
            title={printable(memberId)}
            style={{ height: `${ROW_HEIGHT_PX}px` }}
            onClick={() => onSelect(memberId)}
          >
            <Name text={name} />
            <StatusIcons icons={icons} />
          </div>
        ))}
      </div>
    </div>
  );
}

function MemberDetailsView({ memberId, filter }: { memberId: string; filter: string }): JSX.Element {
  const { value: member, failure, isCurrent } = useAnswer('memberDetails', memberId, filter);
  if (!member) return <AnswerPlaceholder failure={failure} />;
  return (
    <div class="member-details" aria-busy={!isCurrent}>
      <dl class="facts">
        {member.facts.map(([term, cell, remark]) => (
          <div key={term}>
            <dt>{term}</dt>
            <dd>
              <CellView cell={cell} />
              {remark && <span>{remark}</span>}
            </dd>
          </div>
        ))}
      </dl>
      {member.payloads.map((payload, i) => (
        <AnnotatedBytes
          key={`${memberId} ${i}`}
          annotated={payload}
          remark={payload.isRebuilt && 'rebuilt from the printed fields'}
        />
      ))}
    </div>
  );
}
