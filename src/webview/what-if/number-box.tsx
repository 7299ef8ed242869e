import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Icon } from '../parts/icon';

interface Props {
  label: string;
  value: number;
  most: number;
  onChange: (value: number) => void;
}

/** A whole number from zero up. While what is typed is not one, the last one stands. */
export function NumberBox({ label, value, most, onChange }: Props): JSX.Element {
  const [draft, setDraft] = useState<string>();
  const type = (text: string): void => {
    const isValid = /^\d+$/.test(text) && Number(text) <= most;
    setDraft(isValid ? undefined : text);
    if (isValid) onChange(Number(text));
  };
  return (
    <span class="number-box">
      <button
        tabIndex={-1}
        aria-label={`${label}: one fewer`}
        disabled={value <= 0}
        onClick={() => onChange(value - 1)}
      >
        <Icon name="dash" />
      </button>
      <input
        type="number"
        aria-label={label}
        title={`0 to ${most.toLocaleString('en-US')}`}
        min={0}
        max={most}
        value={draft ?? value}
        aria-invalid={draft !== undefined}
        onInput={({ currentTarget }) => type(currentTarget.value)}
        onBlur={() => setDraft(undefined)}
      />
      <button
        tabIndex={-1}
        aria-label={`${label}: one more`}
        disabled={value >= most}
        onClick={() => onChange(value + 1)}
      >
        <Icon name="add" />
      </button>
    </span>
  );
}
