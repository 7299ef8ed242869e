import { type ComponentChildren, createContext, type JSX } from 'preact';
import type { TopicPartition } from '../../core/simulate/what-if/reason';
import { printable } from '../../core/words';
import type { AnswerState } from '../worker/use-answer';
import { Icon } from './icon';

/** The partition that the user has selected, and how to select another. */
interface PickerState {
  picked?: TopicPartition;
  onPick: (target: TopicPartition | undefined) => void;
}

export const PickerContext = createContext<PickerState | undefined>(undefined);

/** Lets the user select any partition inside it, to ask why that partition is where it is. */
export function PartitionPicker({ children, ...pick }: PickerState & { children: ComponentChildren }): JSX.Element {
  return (
    <PickerContext.Provider value={pick}>
      <div
        class="picking"
        onKeyDown={(event) => (event.key === 'Escape' ? pick.onPick(undefined) : moveAmongChips(event))}
      >
        {children}
        {!pick.picked && <p class="why muted hint">Select a partition to see why it stayed or moved.</p>}
      </div>
    </PickerContext.Provider>
  );
}

/** Shows why the partition `target` went to its owner. */
export function PlacementReasons({
  target,
  value,
  failure,
  isCurrent,
}: { target: TopicPartition } & AnswerState<'recordedReasons'>): JSX.Element {
  const texts = !isCurrent ? ['…'] : (value?.map(({ text }) => text) ?? [failure]);
  return (
    <div class="why answered" role="status">
      <Icon name="lightbulb" />
      <strong>
        {printable(target.topic)}-{target.partition}
      </strong>
      <div>
        {texts.map((text) => (
          <p key={text}>{text}</p>
        ))}
      </div>
    </div>
  );
}

/** Tab stops at the first partition of a list, and the arrow keys go on from there. */
function moveAmongChips(event: KeyboardEvent): void {
  const chips = [...(event.currentTarget as HTMLElement).querySelectorAll<HTMLElement>('button.chip')];
  const at = chips.indexOf(event.target as HTMLElement);
  if (at < 0 || !event.key.startsWith('Arrow')) return;
  event.preventDefault();
  const cell = chips[at].closest('td');
  const startsCellInColumn = (chip: HTMLElement): boolean =>
    chip.closest('td') !== cell && chip.closest('td')?.cellIndex === cell?.cellIndex && chip.tabIndex === 0;
  const targets: Record<string, HTMLElement | undefined> = {
    ArrowLeft: chips[at - 1],
    ArrowRight: chips[at + 1],
    ArrowUp: chips.slice(0, at).findLast(startsCellInColumn),
    ArrowDown: chips.slice(at).find(startsCellInColumn),
  };
  targets[event.key]?.focus();
}
