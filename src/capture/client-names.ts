/** A Java client's version as a leader's name. Confluent's 5.x is Kafka's 2.x, its 6.0 is 2.6, and its 7.x and 8.x are 3.x and 4.x. */
export function javaClient(version: string): string | null {
  const [, major, minor, patch, vendor] = /^(\d{1,3})\.(\d{1,3})\.(\d{1,3})(-c\w+)?/.exec(version) ?? [];
  if (!major) return null;
  if (!vendor) return `java-${major}.${minor}.${patch}`;
  return Number(major) >= 7
    ? `java-${Number(major) - 4}.${minor}`
    : `java-2.${Number(minor) + (major === '6' ? 6 : 0)}`;
}

/** From the software's name and version in an ApiVersions request (KIP-511). Null if there is no model of it. */
export function clientOf(software: string, version: string): string | null {
  if (software === 'apache-kafka-java') return javaClient(version);
  if (/rdkafka|^confluent-kafka/.test(software + version)) return 'librdkafka';
  if (software === 'kgo') return 'franz-go';
  return ['sarama', 'kafka-python', 'aiokafka'].find((name) => software.startsWith(name)) ?? null;
}
