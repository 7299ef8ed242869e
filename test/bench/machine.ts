import { arch, availableParallelism, cpus, totalmem, type } from 'node:os';

export function describeMachine(versions: string[]): string {
  const hardware = `${cpus()[0]?.model.trim() ?? 'Unknown processor'}, ${availableParallelism()} cores`;
  const system = `${Math.round(totalmem() / 2 ** 30)} GiB, ${type()} ${arch()}`;
  return `${hardware}, ${system}. ${[`Node ${process.versions.node}`, ...versions].join(', ')}.`;
}
