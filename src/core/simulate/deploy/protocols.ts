// Which protocol each version of a deploy uses, and which assignors go with it.
import { ASSIGNORS } from '../../assign/assignors';
import { BROKER_ASSIGNORS, DEFAULT_BROKER_ASSIGNOR } from '../../assign/targets/broker-assignors';
import { UserError } from '../../errors';
import type { Round } from '../../model/model';
import { listOf, printable } from '../../words';
import type { DeploySpec, GroupProtocolName } from './spec';

export interface Protocols {
  protocol: GroupProtocolName;
  newProtocol: GroupProtocolName;
}

export function protocolOf({ type }: Round): GroupProtocolName {
  return type === 'classic' ? 'classic' : 'consumer';
}

/** If no protocol is given, the assignors show it: only the broker has `uniform`, and any other list asks what a classic group would do. */
export function protocolsOf(round: Round, spec: DeploySpec): Protocols {
  const byAssignors = spec.assignors && (spec.assignors.includes(DEFAULT_BROKER_ASSIGNOR) ? 'consumer' : 'classic');
  const protocol = checkProtocol(spec.protocol ?? byAssignors ?? protocolOf(round));
  if (round.protocol === 'stream' && spec.newProtocol === 'consumer')
    throw new UserError(
      'This is a Kafka Streams application, which cannot use group.protocol=consumer. Streams has a new protocol of its own (KIP-1071), which cannot be previewed.',
    );
  return { protocol, newProtocol: checkProtocol(spec.newProtocol ?? protocol) };
}

function checkProtocol(name: GroupProtocolName): GroupProtocolName {
  if (['classic', 'consumer'].includes(name)) return name;
  throw new UserError(`The protocol is "${printable(String(name))}". Give classic or consumer.`);
}

export function checkRemoteAssignor(assignors: readonly string[]): readonly string[] {
  if (assignors.length === 1 && BROKER_ASSIGNORS.includes(assignors[0])) return assignors;
  throw new UserError(
    `Under KIP-848 the broker assigns, and it has no "${printable(assignors.join())}". Give one of ${listOf(BROKER_ASSIGNORS)}, or none.`,
  );
}

/** Whether the round is of a classic group whose assignor has no model. */
export function hasCustomAssignor({ type, protocol }: Round): boolean {
  return type === 'classic' && protocol !== null && !ASSIGNORS.some(({ name }) => name === protocol);
}

/** Whether a deploy moves a classic group to KIP-848. */
export function isMigration({
  present,
  newProtocol,
}: {
  present: Pick<Protocols, 'protocol'>;
  newProtocol: GroupProtocolName;
}): boolean {
  return present.protocol === 'classic' && newProtocol === 'consumer';
}
