import type { JSX } from 'preact';
import { moveFocus } from './move-focus';

const ARIA_BY_KIND = {
  tabs: { group: 'tablist', role: 'tab', state: 'aria-selected' },
  modes: { group: 'radiogroup', role: 'radio', state: 'aria-checked' },
} as const;

interface Props<Tab extends string> {
  /** `modes` is for a choice inside a tab, which screen readers announce as radio buttons. */
  kind?: keyof typeof ARIA_BY_KIND;
  label: string;
  tabs: readonly Tab[];
  selected: Tab;
  onSelect: (tab: Tab) => void;
}

export function Tabs<Tab extends string>({ kind = 'tabs', label, tabs, selected, onSelect }: Props<Tab>): JSX.Element {
  const { group, role, state } = ARIA_BY_KIND[kind];
  return (
    <div class={kind} role={group} aria-label={label} onKeyDown={moveFocus}>
      {tabs.map((tab) => (
        <button
          key={tab}
          role={role}
          {...{ [state]: tab === selected }}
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
