import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { DeploySpec } from '../../core/simulate/deploy/spec';
import type { Timings } from '../../core/simulate/timed/timings';
import type { DeploySummary } from '../views/deploy';
import { BooleanSelect, LabelledField } from './fields';

const FIELDS: { key: keyof Timings; label: string; hint: string }[] = [
  { key: 'startup', label: 'Start-up', hint: 'From a pod’s creation until it joins the group' },
  { key: 'startupJitter', label: 'Start-up varies by', hint: 'How much the start-up varies either way' },
  {
    key: 'ready',
    label: 'Available after',
    hint: 'From its joining until Kubernetes counts it as available, with minReadySeconds',
  },
  { key: 'shutdown', label: 'Shutdown', hint: 'From SIGTERM until it closes the consumer, after the batch in hand' },
  { key: 'gracePeriod', label: 'Grace period', hint: 'terminationGracePeriodSeconds' },
  { key: 'batch', label: 'Batch', hint: 'The mean time between two polls of a member with partitions' },
  { key: 'heartbeat', label: 'Heartbeat', hint: 'Members learn of a rebalance at their next heartbeat' },
  { key: 'sessionTimeout', label: 'Session timeout', hint: 'How long a member that has stopped stays in the group' },
];

/** The fields that are hidden with no clock must not keep values that the user cannot see. */
const CLOCK_DEFAULTS = Object.fromEntries(
  [...FIELDS.map(({ key }) => key), 'killed', 'readyNeedsKafka'].map((key) => [key, undefined]),
);

interface Props {
  spec: DeploySpec;
  /** Has the values that are in use where the user has given none. */
  clock: DeploySummary['clock'] | undefined;
  onChange: (changes: DeploySpec) => void;
}

export function TimingControls({ spec, clock, onChange }: Props): JSX.Element {
  return (
    <fieldset>
      <legend>
        Timing<span class="muted">in seconds</span>
      </legend>
      <BooleanSelect
        label="Play it"
        labels={['On a clock', 'One at a time']}
        value={!!spec.oneAtATime}
        onChange={(oneAtATime) => onChange({ ...CLOCK_DEFAULTS, oneAtATime })}
      />
      {!spec.oneAtATime && (
        <>
          {FIELDS.map(({ key, label, hint }) => (
            <LabelledField key={key} label={clock?.sources[key] === 'source' ? `${label} (seen)` : label}>
              <SecondsBox
                {...{ label, hint }}
                value={spec[key]}
                inUse={clock?.timings[key]}
                onChange={(seconds) => onChange({ [key]: seconds })}
              />
            </LabelledField>
          ))}
          <BooleanSelect
            label="Old pods"
            labels={['Close the consumer', 'Are killed']}
            value={!!spec.killed}
            onChange={(killed) => onChange({ killed })}
          />
          <BooleanSelect
            label="Readiness"
            labels={['Ignores Kafka', 'Needs Kafka']}
            value={!!spec.readyNeedsKafka}
            onChange={(readyNeedsKafka) => onChange({ readyNeedsKafka })}
          />
        </>
      )}
    </fieldset>
  );
}

interface SecondsProps {
  label: string;
  hint: string;
  value: number | undefined;
  /** Shown while the field is empty. */
  inUse: number | undefined;
  onChange: (seconds: number | undefined) => void;
}

/** While the text is no number, the last valid value stays in effect. A negative number is passed on, to get its message. */
function SecondsBox({ label, hint, value, inUse, onChange }: SecondsProps): JSX.Element {
  const [draft, setDraft] = useState<string>();
  const secondsIn = (text: string): number => Number(text.replace(',', '.'));
  const type = (text: string): void => {
    setDraft(text);
    if (text.trim() === '') onChange(undefined);
    else if (Number.isFinite(secondsIn(text))) onChange(secondsIn(text));
  };
  return (
    <input
      type="text"
      inputMode="decimal"
      aria-label={label}
      title={hint}
      placeholder={String(inUse ?? '')}
      value={draft ?? value ?? ''}
      aria-invalid={!Number.isFinite(secondsIn(draft ?? ''))}
      onInput={({ currentTarget }) => type(currentTarget.value)}
      onBlur={() => setDraft(undefined)}
    />
  );
}
