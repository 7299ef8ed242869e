import { UserError } from '../errors';
import { printable } from '../words';
import type { ClaimRule } from './claims';

/** How one range of client versions behaves as the group's leader. */
export interface Leader {
  /** What `--leader` takes. */
  name: string;
  label: string;
  /** The model gives the real leader's plan, partition for partition. */
  isExact: boolean;
  /** The highest version of a subscription whose fields it reads. */
  subscriptionVersion: number;
  /** Under cooperative-sticky, it takes a generation from the user data. */
  readsBareGeneration: boolean;
  claims: ClaimRule;
}

const JAVA_4_4: Leader = {
  name: 'java-4.4',
  label: 'Java 3.8+',
  isExact: true,
  subscriptionVersion: 3,
  readsBareGeneration: true,
  claims: 'each-partition',
};

export function findLeader(name = JAVA_4_4.name): Leader {
  const version = /^java-(\d+)\.(\d+)(\.\d+)?$/.exec(name);
  if (!version)
    throw new UserError(`"${printable(name)}" is not a known leader. Give a Java client version, such as java-4.4.`);
  const isCovered = Number(version[1]) * 100 + Number(version[2]) >= 308;
  return isCovered ? JAVA_4_4 : { ...JAVA_4_4, name, label: name.replace('java-', 'Java '), isExact: false };
}
