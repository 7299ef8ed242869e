/** A rollout of a described group. Each key is a flag of `rebalance-lens deploy` in camel case, and times are seconds. */
export interface RolloutOptions {
  partitions: Record<string, number>;
  replicas: number;
  consumers?: number;
  /** The client of every member. The default is the newest Java. */
  leader?: 'librdkafka';
  protocol?: 'consumer';
  assignors: string[];
  /** Only for a rollout that changes the protocol. */
  newProtocol?: 'classic' | 'consumer';
  newAssignors?: string[];
  /** Static members run in a StatefulSet, unless `recreate` is set. */
  static?: boolean;
  recreate?: boolean;
  maxSurge?: string;
  maxUnavailable?: string;
  startup: number;
  startupJitter: number;
  ready: number;
  shutdown: number;
  batch: number;
  killed?: boolean;
  /** Only for the classic protocol. Under KIP-848, the broker sets the heartbeat interval and the session timeout. */
  heartbeat?: number;
  sessionTimeout?: number;
}

/** The arguments that make `rebalance-lens deploy` preview the rollout. */
export function flagsOf({ partitions, ...options }: RolloutOptions): string[] {
  const flags = Object.entries(partitions).flatMap(([topic, count]) => ['--partitions', `${topic}=${count}`]);
  for (const [key, value] of Object.entries(options)) {
    const flag = `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
    if (value === true) flags.push(flag);
    else if (value !== false) flags.push(flag, String(value));
  }
  return flags;
}
