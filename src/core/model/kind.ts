import { printable } from '../words';
import type { GroupListing } from './model';

const GROUP_TYPE_LABELS = new Map([
  ['consumer', 'KIP-848'],
  ['streams', 'Streams'],
]);

const PROTOCOL_TYPE_LABELS = new Map([
  ['connect', 'Connect'],
  ['sr', 'Schema Registry'],
]);

/**
 * A label for the kind of group, or null for an ordinary consumer group. On the classic protocol, only the name of the
 * assignor shows that a group is Kafka Streams.
 */
export function groupKindLabel(
  { type, protocolType }: Pick<GroupListing, 'type' | 'protocolType'>,
  protocol?: string | null,
): string | null {
  if (type !== null && type !== 'classic') return GROUP_TYPE_LABELS.get(type) ?? printable(type);
  if (protocolType !== null && protocolType !== 'consumer')
    return PROTOCOL_TYPE_LABELS.get(protocolType) ?? printable(protocolType);
  return protocol === 'stream' ? 'Streams' : null;
}
