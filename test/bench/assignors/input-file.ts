// An input is two files: <path>.json, and <path>.bin with the subscriptions end to end.
// Base64 inside the JSON would cost more memory to read than the assignors need.
import { closeSync, openSync, readFileSync, readSync, writeFileSync } from 'node:fs';

export interface Input {
  protocol: 'sticky';
  topics: Record<string, number>;
  members: { memberId: string; metadata: Uint8Array }[];
}

type Index = Omit<Input, 'members'> & { members: { memberId: string; size: number }[] };

export function writeInput(path: string, { members, ...rest }: Input): void {
  const sizes = members.map(({ memberId, metadata }) => ({ memberId, size: metadata.length }));
  writeFileSync(`${path}.bin`, Buffer.concat(members.map(({ metadata }) => metadata)));
  writeFileSync(`${path}.json`, JSON.stringify({ ...rest, members: sizes } satisfies Index));
}

export function readInput(path: string): Input {
  const index = JSON.parse(readFileSync(`${path}.json`, 'utf8')) as Index;
  const file = openSync(`${path}.bin`, 'r');
  const members = index.members.map(({ memberId, size }) => {
    const metadata = new Uint8Array(size);
    if (readSync(file, metadata) !== size) throw new Error(`${path}.bin is cut short. Delete ${path}.json.`);
    return { memberId, metadata };
  });
  closeSync(file);
  return { ...index, members };
}
