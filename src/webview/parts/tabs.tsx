import type { JSX } from 'preact';
import { moveFocus } from './move-focus';

interface Props<Tab extends string> {
  label: string;
  tabs: readonly Tab[];
  selected: Tab;
  onSelect: (tab: Tab) => void;
}

export function Tabs<Tab extends string>({ label, tabs, selected, onSelect }: Props<Tab>): JSX.Element {
  return (
    <div class="tabs" role="tablist" aria-label={label} onKeyDown={moveFocus}>
      {tabs.map((tab) => (
        <button
          key={tab}
          role="tab"
          aria-selected={tab === selected}
          tabIndex={tab === selected ? 0 : -1}
          onFocus={() => onSelect(tab)}
          onClick={() => onSelect(tab)}
        >
          {tab}
        </button>
      ))}
    </div>
  );
}
