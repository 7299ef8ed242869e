import { javaClient } from '../client-names';

const CONTEXT = /\[(?:Consumer|Worker) (?:instanceId=(.{0,500}?), )?clientId=(.{0,1000}?), groupId=(.{0,500}?)\] /;

export interface JavaContext {
  groupInstanceId: string | null;
  clientId: string | null;
  groupId: string | null;
}

/** From the words that a Java consumer puts before each of its messages. The application chooses the rest of the prefix. */
export function contextOf(line: string): JavaContext {
  const [, groupInstanceId = null, clientId = null, groupId = null] = CONTEXT.exec(line.slice(0, 4000)) ?? [];
  return { groupInstanceId, clientId, groupId };
}

export const VERSION = /Kafka version ?: /;

/** Null if the log names several versions, as it does not say which consumer has which. */
export function clientIn(lines: readonly string[]): string | null {
  const clients = new Set(lines.filter((line) => VERSION.test(line)).map((line) => javaClient(line.split(VERSION)[1])));
  return clients.size === 1 ? [...clients][0] : null;
}
