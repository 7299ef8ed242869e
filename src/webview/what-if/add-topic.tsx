import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { isLegalTopic } from '../../core/protocol/topics';

/** The partition count that a topic starts with when the user adds it. */
export const NEW_TOPIC_PARTITIONS = 3;

interface Props {
  /** The topics that are already listed, which cannot be added again. */
  topics: string[];
  placeholder: string;
  onAdd: (topic: string) => void;
}

export function AddTopic({ topics, placeholder, onAdd }: Props): JSX.Element {
  const [name, setName] = useState('');
  const problem = problemWithTopicName(name, topics);
  const add = (): void => {
    if (!name || problem) return;
    onAdd(name);
    setName('');
  };
  return (
    <>
      <div class="control">
        <input
          type="text"
          aria-label="New topic"
          placeholder={placeholder}
          value={name}
          aria-invalid={!!problem}
          onInput={({ currentTarget }) => setName(currentTarget.value.trim())}
          onKeyDown={({ key }) => key === 'Enter' && add()}
        />
        <button class="secondary" disabled={!name || !!problem} onClick={add}>
          Add
        </button>
      </div>
      {problem && <p role="alert">{problem}</p>}
    </>
  );
}

function problemWithTopicName(name: string, topics: string[]): string | null {
  if (topics.includes(name)) return 'That topic is listed already.';
  return name && !isLegalTopic(name) ? 'Use letters, digits, dots, dashes and underscores.' : null;
}
