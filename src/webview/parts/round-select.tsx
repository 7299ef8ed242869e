import type { JSX } from 'preact';
import type { Outline } from '../views/outline';

const MOST_AROUND = 100;

interface Props {
  label: string;
  /** Oldest first. */
  rounds: Outline['rounds'];
  value: string;
  onChange: (key: string) => void;
}

/** Of a long history it offers both ends, and the rounds near the selected one. */
export function RoundSelect({ label, rounds, value, onChange }: Props): JSX.Element {
  const selected = rounds.findIndex(({ key }) => key === value);
  const offered = rounds.filter((_, i) => Math.abs(i - selected) <= MOST_AROUND || i === 0 || i === rounds.length - 1);
  return (
    <select aria-label={label} value={value} onChange={({ currentTarget }) => onChange(currentTarget.value)}>
      {offered.reverse().map(({ key, title }) => (
        <option key={key} value={key}>
          {title}
        </option>
      ))}
    </select>
  );
}
