import { type ComponentChildren, createContext, type JSX } from 'preact';
import { useContext } from 'preact/hooks';
import { itemsMatching, filterWords } from '../views/filter';

const MAX_SHOWN = 20;

/** The text that the user has typed in the filter box. */
export const FilterText = createContext('');

interface Props<T> {
  items: readonly T[];
  namesOf: (item: T) => string[];
  children: (item: T) => ComponentChildren;
}

/** The first items that match the filter. A word that matches no item is ignored, as it is meant for another list. */
export function FilteredList<T>({ items, namesOf, children }: Props<T>): JSX.Element {
  const matches = filterWords(useContext(FilterText)).reduce((remaining, word) => {
    const some = itemsMatching(remaining, word, namesOf);
    return some.length > 0 ? some : remaining;
  }, items);
  return (
    <ul>
      {matches.slice(0, MAX_SHOWN).map((item) => (
        <li key={namesOf(item).at(-1)}>{children(item)}</li>
      ))}
      {matches.length > MAX_SHOWN && (
        <li class="control muted">
          And {(matches.length - MAX_SHOWN).toLocaleString('en-US')} more. Filter to find them.
        </li>
      )}
    </ul>
  );
}
