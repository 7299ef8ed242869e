export interface Shape {
  number: number;
  name: string;
  /** Counting those that join or leave. */
  members: number;
  topics: number;
  /** In each topic. */
  partitions: number;
  reads: 'all' | 'a-third' | 'all-but-one-member';
  /** What has happened since the last rebalance. With none, nobody has a claim. */
  change?: { joined?: number; left?: number };
}

const MILLION = { members: 2000, topics: 500, partitions: 2000 };

const UNNUMBERED: Omit<Shape, 'number'>[] = [
  { name: 'kip-615', members: 2100, topics: 1, partitions: 2100, reads: 'all', change: { left: 1 } },
  { name: 'join', members: 1000, topics: 50, partitions: 1000, reads: 'all', change: { joined: 100 } },
  { name: 'mixed-join', members: 500, topics: 100, partitions: 200, reads: 'a-third', change: { joined: 50 } },
  { name: 'million-fresh', ...MILLION, reads: 'all' },
  { name: 'million-leave', ...MILLION, reads: 'all', change: { left: 1 } },
  { name: 'million-mixed', ...MILLION, reads: 'all-but-one-member' },
];

export const SHAPES: Shape[] = UNNUMBERED.map((shape, i) => ({ number: i + 1, ...shape }));

export const findShape = (word: string): Shape | undefined =>
  SHAPES.find(({ number, name }) => word === name || word === String(number));

export const labelOf = ({ number, name }: Shape): string => `${number} ${name}`;

export const sizeOf = ({ topics, partitions }: Shape): number => topics * partitions;

export const isHuge = (shape: Shape): boolean => sizeOf(shape) >= 1_000_000;
