import { type ComponentChildren, createContext, type JSX } from 'preact';
import { useContext } from 'preact/hooks';
import { narrowed, wordsOf } from '../views/filter';

const MOST_SHOWN = 20;

export const FilterText = createContext('');

interface Props<T> {
  items: readonly T[];
  namesOf: (item: T) => string[];
  children: (item: T) => ComponentChildren;
}

/** The first few of a list of controls. A word of the filter that matches none of them is meant for another list. */
export function Few<T>({ items, namesOf, children }: Props<T>): JSX.Element {
  const matches = wordsOf(useContext(FilterText)).reduce((left, word) => {
    const some = narrowed(left, word, namesOf);
    return some.length > 0 ? some : left;
  }, items);
  return (
    <ul>
      {matches.slice(0, MOST_SHOWN).map((item) => (
        <li key={namesOf(item).at(-1)}>{children(item)}</li>
      ))}
      {matches.length > MOST_SHOWN && (
        <li class="control muted">
          And {(matches.length - MOST_SHOWN).toLocaleString('en-US')} more. Filter to find them.
        </li>
      )}
    </ul>
  );
}
