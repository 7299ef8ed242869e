import { messageOf, UserError } from '../core/errors';
import { printable } from '../core/words';
import { type Address, formatAddress } from './address';

export function explainConnectionError(error: unknown, address: Address): UserError {
  const at = formatAddress(address);
  const plaintextOnly = 'Check that it is a Kafka listener without TLS or SASL, which are not supported.';
  switch ((error as { code?: unknown }).code) {
    case 'ECONNREFUSED':
      return new UserError(`Nothing is listening at ${at}. Check the address, and that the broker is running.`);
    case 'ENOTFOUND':
    case 'EAI_AGAIN':
      return new UserError(
        `The host ${printable(address.host)} was not found. Check its spelling, and your VPN or DNS.`,
      );
    case 'ETIMEDOUT':
    case 'EHOSTUNREACH':
    case 'ENETUNREACH':
      return new UserError(`${at} cannot be reached. Check the address, and your VPN or firewall.`);
    case 'SILENT':
      return new UserError(`${at} took the connection but does not answer. ${plaintextOnly}`);
    default:
      return new UserError(`${at} broke off the connection (${printable(messageOf(error))}). ${plaintextOnly}`);
  }
}
