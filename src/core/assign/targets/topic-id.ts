import { fromBase64, viewOf } from '../../bytes';
import { stringHash } from '../java-hash';

/** A topic's id of 128 bits. The broker's assignors know topics only by their ids, which therefore decide ties. */
export interface TopicId {
  /** The two halves, each as a signed number. */
  high: bigint;
  low: bigint;
  /** Its hashCode in Java. */
  hash: number;
}

/** Reads an id in Base64, as Kafka prints it. Null if the text is not such an id. */
export function parseTopicId(text: string): TopicId | null {
  if (!/^[\w+/-]{22}(==)?$/.test(text)) return null;
  return topicIdOf(viewOf(fromBase64(text.replaceAll('-', '+').replaceAll('_', '/'))));
}

/** Stands in for an id that the source does not show. The same name always gives the same id. */
export function madeUpTopicId(topic: string): TopicId {
  const words = new DataView(new ArrayBuffer(16));
  words.setInt32(0, stringHash(topic));
  return topicIdOf(words);
}

export function compareTopicIds(a: TopicId, b: TopicId): number {
  return Number(a.high - b.high) || Number(a.low - b.low);
}

function topicIdOf(words: DataView): TopicId {
  const hash = words.getInt32(0) ^ words.getInt32(4) ^ words.getInt32(8) ^ words.getInt32(12);
  return { high: words.getBigInt64(0), low: words.getBigInt64(8), hash };
}
