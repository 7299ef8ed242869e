import { assignorOfJavaClass } from '../../core/clients/settings';
import { javaClientName } from '../../core/clients/java';

/** The "[Consumer clientId=…, groupId=…]" that a Java consumer puts before each message. */
export const CONSUMER_PREFIX =
  /\[(?:Consumer|Worker) (?:instanceId=(?<instance>.{0,250}?), )?clientId=(?<client>.{0,1000}?), groupId=(?<group>.{0,500}?)\] /;

/** Before Kafka 1.0, a message has no prefix with the group, and each message names the group in its own way. */
export const GROUP_IN_OLD_MESSAGE =
  /(?:\(Re-\)joining|Successfully joined|(?:\]|\)|dead|failed) for) group (?!with generation|at generation)(?<group>[\w.-]{0,499}\w)/;

export interface ConsumerIds {
  groupInstanceId: string | null;
  clientId: string | null;
  groupId: string | null;
}

/**
 * The ids of the consumer that wrote a line. Any text may come before them, as the application chooses the log's
 * layout.
 */
export function consumerIdsIn(line: string): ConsumerIds {
  const start = line.slice(0, 4000);
  const [, groupInstanceId = null, clientId = null, groupId] = CONSUMER_PREFIX.exec(start) ?? [];
  return { groupInstanceId, clientId, groupId: groupId ?? GROUP_IN_OLD_MESSAGE.exec(start)?.[1] ?? null };
}

export const VERSION_LINE = /Kafka version ?: /;

/**
 * The client that wrote the log, such as `java-4.4.0`. Null if the log names no version, or several: it does not say
 * which consumer has which.
 */
export function clientVersionIn(lines: readonly string[]): string | null {
  const clients = new Set(
    lines.filter((line) => VERSION_LINE.test(line)).map((line) => javaClientName(line.split(VERSION_LINE)[1])),
  );
  return clients.size === 1 ? [...clients][0] : null;
}

export const SETTING_LINE = /partition\.assignment\.strategy = |client\.id = /;

/**
 * The assignors in the settings that each consumer logs as it starts. Undefined if an assignor is a custom class, whose
 * protocol name could be anything, or if consumers with the same client id differ.
 */
export function assignorsByClientId(lines: readonly string[]): Map<string | null, string[] | undefined> {
  const offers = new Map<string | null, string[] | undefined>();
  let clientId = '';
  for (const line of lines.filter((each) => SETTING_LINE.test(each))) {
    clientId = /(?:^|\s)client\.id = (.*)/.exec(line)?.[1].trim() ?? clientId;
    if (!line.includes('partition.assignment.strategy = [')) continue;
    const names = assignorsIn(line);
    const isSure = !offers.has(clientId) || offers.get(clientId)?.join() === names?.join();
    offers.set(clientId, isSure ? names : undefined);
    clientId = '';
  }
  return offers;
}

/** The assignors in a printed partition.assignment.strategy. Undefined if any of them is a custom class. */
export function assignorsIn(line: string): string[] | undefined {
  const classes = /partition\.assignment\.strategy = \[([^\]]{0,2000})\]/.exec(line)?.[1].split(', ');
  const names = classes?.map((each) => assignorOfJavaClass(each.replace(/^class /, '')));
  return names?.every((name) => name !== undefined) ? names : undefined;
}
