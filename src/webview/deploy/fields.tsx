import type { ComponentChildren, JSX } from 'preact';

export type Choice = [value: string, text: string];

export type Texts = [ifFalse: string, ifTrue: string];

interface Props<T> {
  label: string;
  /** Tells apart two fields with one label, for a screen reader. */
  of?: string;
  value: T;
  onChange: (value: T) => void;
}

export function Row({ label, children }: { label: string; children: ComponentChildren }): JSX.Element {
  return (
    <div class="control">
      <span>{label}</span>
      {children}
    </div>
  );
}

export function Select({ label, of, value, choices, onChange }: Props<string> & { choices: Choice[] }): JSX.Element {
  return (
    <Row label={label}>
      <select
        aria-label={of ? `${of} ${label.toLowerCase()}` : label}
        value={value}
        onChange={({ currentTarget }) => onChange(currentTarget.value)}
      >
        {choices.map(([each, text]) => (
          <option key={each} value={each}>
            {text}
          </option>
        ))}
      </select>
    </Row>
  );
}

export function Either({ texts, value, onChange, ...names }: Props<boolean> & { texts: Texts }): JSX.Element {
  return (
    <Select {...names} value={String(value)} choices={choicesOf(texts)} onChange={(is) => onChange(is === 'true')} />
  );
}

export function choicesOf([ifFalse, ifTrue]: Texts): Choice[] {
  return [
    ['false', ifFalse],
    ['true', ifTrue],
  ];
}
