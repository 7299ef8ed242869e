import { type Broker, freeAddresses, newClusterId, startBroker } from './broker';

/** Nodes 1 to 3, in the racks `rack-1` to `rack-3`. The first is also the controller, so it must stay. */
export async function startThreeBrokers(): Promise<Broker[]> {
  const [controller, ...bootstraps] = await freeAddresses(4);
  const clusterId = newClusterId();
  const starts = await Promise.allSettled(
    bootstraps.map((bootstrap, i) =>
      startBroker({
        clusterId,
        clusterSize: bootstraps.length,
        addresses: [bootstrap, controller],
        properties: {
          'node.id': String(i + 1),
          'broker.rack': `rack-${i + 1}`,
          ...(i > 0 && { 'process.roles': 'broker', listeners: `PLAINTEXT://${bootstrap}` }),
          'offsets.topic.replication.factor': '3',
          // How long a killed broker keeps its partitions.
          'broker.session.timeout.ms': '8000',
          'broker.heartbeat.interval.ms': '500',
        },
      }),
    ),
  );
  const brokers = starts.flatMap((start) => (start.status === 'fulfilled' ? start.value : []));
  const failure = starts.find((start) => start.status === 'rejected');
  if (!failure) return brokers;
  await Promise.all(brokers.map((broker) => broker.stop()));
  throw failure.reason;
}
