// TopicPartitions => [topic:string [partition:int32]]
import type { Partitions } from '../group/partitions';
import type { Reader } from './reader';

export function isLegalTopic(name: string): boolean {
  return /^[\w.-]{1,249}$/.test(name);
}

export function readTopic(reader: Reader): string {
  const topic = reader.string('topic');
  reader.check(reader.options.guess ? isLegalTopic(topic) : topic !== '', 'topic', 'this is not a topic name');
  return topic;
}

export function readPartitions(reader: Reader, name: string): Partitions {
  return reader.array(name, () => ({ topic: readTopic(reader), partitions: reader.int32s('partitions') }));
}
