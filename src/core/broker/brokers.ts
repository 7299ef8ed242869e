// What differs between Kafka's releases for a KIP-848 group.
import type { ExtrasRule } from '../assign/targets/uniform-equal';
import { UserError } from '../errors';
import { printable } from '../words';

export interface BrokerModel {
  /** The version, such as `4.4` or `4.0.0`. */
  name: string;
  /** Which members `uniform` gives one partition more than the others. */
  extras: ExtrasRule;
  /** The least time between two targets, in seconds: the default of group.consumer.assignment.interval.ms. */
  assignmentInterval: number;
  /** Set for a release that is newer than any that was compared with its model. */
  caveat: string | null;
}

const NEWEST_MINOR = 4;

export const NEWEST_BROKER: BrokerModel = findBroker();

/** One broker for each version of the assignors, newest first. */
export const BROKERS: readonly BrokerModel[] = [NEWEST_BROKER, findBroker('4.0.0')];

/** The releases whose assignors act as this broker's do. */
export function releasesLike({ extras }: BrokerModel): string {
  return extras === 'first-members' ? '4.0.0' : `4.0.1 to 4.${NEWEST_MINOR}`;
}

/** The model for a version such as `4.1.2`. A version without its last number is the latest release of that line. */
export function findBroker(name = `4.${NEWEST_MINOR}`): BrokerModel {
  const parts = /^(\d{1,3})\.(\d{1,3})(?:\.(\d{1,3}))?$/.exec(name);
  if (!parts) throw new UserError(`"${printable(name)}" is not a Kafka version. Give one such as 4.4 or 4.0.0.`);
  const [major, minor, patch] = parts.slice(1).map(Number);
  if (major < 4)
    throw new UserError(`Kafka ${name} does not support KIP-848 for production use. Give a broker of 4.0 or later.`);
  const isNewer = major > 4 || minor > NEWEST_MINOR;
  return {
    name,
    extras: major === 4 && minor === 0 && patch === 0 ? 'first-members' : 'current-owners',
    assignmentInterval: major > 4 || minor >= 3 ? 1 : 0,
    caveat: isNewer
      ? `Kafka ${name} is newer than any broker that was compared with its model, and is taken to act as 4.${NEWEST_MINOR}.`
      : null,
  };
}
