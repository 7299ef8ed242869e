import { fromUtf8, toUtf8 } from '../bytes';

/**
 * Gives each topic a number, from the bytes of its name. A large group repeats names too often to decode each into a
 * string.
 */
export class TopicTable {
  readonly names: string[] = [];
  private readonly nameBytes: Uint8Array[] = [];
  /**
   * A hash table with open addressing. A slot holds a topic's number plus one, or zero. It is never more than half
   * full.
   */
  private slots = new Int32Array(64);
  /**
   * By topic: the topic that came after it last time. Members list topics in the same order, so this is a good first
   * guess.
   */
  private readonly nextTopics: number[] = [];
  private lastTopic = 0;

  constructor(names: readonly string[]) {
    for (const name of names) {
      const bytes = toUtf8(name);
      this.numberOf(bytes, 0, bytes.length);
    }
  }

  /** The number of the topic whose name is in `bytes` from `start` to `end`. A new name gets the next number. */
  numberOf(bytes: Uint8Array, start: number, end: number): number {
    const guess = this.nextTopics[this.lastTopic];
    if (guess !== undefined && nameEqualsBytes(this.nameBytes[guess], bytes, start, end))
      return (this.lastTopic = guess);
    const topic = this.lookUp(bytes, start, end);
    this.nextTopics[this.lastTopic] = topic;
    return (this.lastTopic = topic);
  }

  private lookUp(bytes: Uint8Array, start: number, end: number): number {
    const slot = this.slotOf(bytes, start, end);
    if (this.slots[slot] !== 0) return this.slots[slot] - 1;
    const name = bytes.subarray(start, end);
    this.nameBytes.push(name);
    this.slots[slot] = this.names.push(fromUtf8(name));
    if (2 * this.names.length > this.slots.length) this.grow();
    return this.names.length - 1;
  }

  /** The slot that holds this name, or else the empty slot in which it belongs. */
  private slotOf(bytes: Uint8Array, start: number, end: number): number {
    const { slots, nameBytes: encoded } = this;
    let hash = 0;
    for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
    const mask = slots.length - 1;
    let slot = (hash ^ (hash >>> 15)) & mask;
    while (slots[slot] !== 0 && !nameEqualsBytes(encoded[slots[slot] - 1], bytes, start, end)) slot = (slot + 1) & mask;
    return slot;
  }

  private grow(): void {
    this.slots = new Int32Array(4 * this.slots.length);
    this.nameBytes.forEach((name, topic) => (this.slots[this.slotOf(name, 0, name.length)] = topic + 1));
  }
}

function nameEqualsBytes(name: Uint8Array, bytes: Uint8Array, start: number, end: number): boolean {
  if (name.length !== end - start) return false;
  for (let i = 0; i < name.length; i++) if (name[i] !== bytes[start + i]) return false;
  return true;
}
