import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';

const [MOST_UNFILTERED, MOST_SHOWN] = [5, 20];

interface Props<T> {
  /** What the items are, in the plural. */
  what: string;
  items: readonly T[];
  textOf: (item: T) => string;
  children: (item: T) => ComponentChildren;
}

/** A list of controls. A long one shows its first few, and has a filter to reach the others. */
export function Few<T>({ what, items, textOf, children }: Props<T>): JSX.Element {
  const [filter, setFilter] = useState('');
  const matches = filter
    ? items.filter((item) => textOf(item).toLowerCase().includes(filter.trim().toLowerCase()))
    : items;
  return (
    <>
      {(items.length > MOST_UNFILTERED || filter) && (
        <input
          type="text"
          class="filter"
          aria-label={`Find ${what}`}
          placeholder={`Find ${what}`}
          value={filter}
          onInput={({ currentTarget }) => setFilter(currentTarget.value)}
        />
      )}
      <ul>
        {matches.slice(0, MOST_SHOWN).map((item) => (
          <li key={textOf(item)}>{children(item)}</li>
        ))}
        {matches.length > MOST_SHOWN && (
          <li class="control muted">
            And {(matches.length - MOST_SHOWN).toLocaleString('en-US')} more. Find them by name.
          </li>
        )}
        {matches.length === 0 && filter && <li class="control muted">None matches.</li>}
      </ul>
    </>
  );
}
