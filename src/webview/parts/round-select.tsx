import type { JSX } from 'preact';
import type { GroupSummary } from '../views/summary';

const MAX_ROUNDS_ON_EACH_SIDE = 100;

interface Props {
  label: string;
  /** Oldest first. */
  rounds: GroupSummary['rounds'];
  value: string;
  onChange: (key: string) => void;
}

/** For a long history, the list has only the first round, the last round and those near the selected one. */
export function RoundSelect({ label, rounds, value, onChange }: Props): JSX.Element {
  const selected = rounds.findIndex(({ key }) => key === value);
  const offered = rounds.filter(
    (_, i) => Math.abs(i - selected) <= MAX_ROUNDS_ON_EACH_SIDE || i === 0 || i === rounds.length - 1,
  );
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
