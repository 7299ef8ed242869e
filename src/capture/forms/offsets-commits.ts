// The commits in a dump of __consumer_offsets. A dump can have millions, so only each group's last commit is kept.
import type { Time } from '../../core/model/time';
import type { DocumentForm } from '../form';
import { createTimeIn } from '../from-text';

/** The key of a commit, as each version of kafka-dump-log and of OffsetsMessageFormatter prints it. */
const COMMIT_KEYS: [fixedText: string, key: RegExp][] = [
  [
    '"data":{"group":',
    /"(?:type|version)":"?[01]"?,"data":\{"group":"([^"]{1,500})","topic":"[^"]{1,300}","partition":\d+\}\}(?: payload: |,"value":)\{/g,
  ],
  ['offset_commit::', /key: offset_commit::group=(.{1,500}?),partition=\S{1,300} payload: offset/g],
  ['key: offset::', /key: offset::(.{1,500}?):[\w.-]{1,300}:\d+ payload: (?!<DELETE>)/g],
  [']::', /\[([^[\]\n]{1,500}),[\w.-]{1,300},\d+\]::\[?Offset(?:And)?Metadata/g],
];

/** Newer brokers write the topic's id into each commit. */
const TOPIC_AND_ID =
  /"topic":"([^"]{1,300})","partition":\d+\}\}(?: payload: |,"value":)\{[^\n{]{1,40}\{[^\n}]{0,5000}"topicId":"([\w-]{22})"/g;

export const readCommits: DocumentForm = (evidence, text) => {
  if (text.includes('"topicId":"'))
    for (const [, topic, id] of text.matchAll(TOPIC_AND_ID)) evidence.addTopicId(id, topic);
  const lastCommits = new Map<string, number>();
  for (const [fixedText, key] of COMMIT_KEYS) {
    if (!text.includes(fixedText)) continue;
    for (const match of text.matchAll(key)) lastCommits.set(match[1], match.index);
  }
  const timeAt = (index: number): Time | null =>
    createTimeIn(
      text
        .slice(Math.max(index - 300, 0), index)
        .split('\n')
        .at(-1) ?? '',
    );
  evidence.addLastCommits(new Map([...lastCommits].map(([groupId, index]) => [groupId, timeAt(index)])));
};
