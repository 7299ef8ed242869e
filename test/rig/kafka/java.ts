/** Kafka's assignors, by the protocol name that each goes by in a group. */
export const ASSIGNOR_CLASSES = {
  sticky: 'org.apache.kafka.clients.consumer.StickyAssignor',
  'cooperative-sticky': 'org.apache.kafka.clients.consumer.CooperativeStickyAssignor',
  range: 'org.apache.kafka.clients.consumer.RangeAssignor',
  roundrobin: 'org.apache.kafka.clients.consumer.RoundRobinAssignor',
};

export type Assignor = keyof typeof ASSIGNOR_CLASSES;

/** Gives up peak speed for a quick start and few threads, since many JVMs share few cores. */
export const LIGHT_JVM = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC'];

/** Options for every JVM. `logging` holds settings of slf4j-simple. */
export function jvmOptions(classPath: string, logging: Record<string, string>): string[] {
  const settings = { showDateTime: 'true', dateTimeFormat: 'yyyy-MM-dd HH:mm:ss,SSS', ...logging };
  return [
    // A killed JVM would leave its performance data file behind.
    '-XX:-UsePerfData',
    '-Dfile.encoding=UTF-8',
    ...Object.entries(settings).map(([key, value]) => `-Dorg.slf4j.simpleLogger.${key}=${value}`),
    '-cp',
    classPath,
  ];
}

/** The text of a .properties file. Everything unusual is escaped, so any value arrives unchanged. */
export function toProperties(properties: Record<string, string>): string {
  const escape = (text: string): string =>
    text.replace(/[^\w.,/@-]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  return Object.entries(properties)
    .map(([key, value]) => `${escape(key)}=${escape(value)}\n`)
    .join('');
}
