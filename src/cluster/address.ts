import { UserError } from '../core/errors';
import { printable } from '../core/words';

export interface Address {
  host: string;
  port: number;
}

/** Takes what `bootstrap.servers` does: `host:port`, separated by commas, each perhaps with a listener's name before it. */
export function parseAddresses(text: string): Address[] {
  return text
    .trim()
    .split(/\s*,\s*|\s+/)
    .map((entry) => {
      const match = /^(?:[\w-]+:\/\/)?(?:\[([\da-f:.]+)\]|([\w.-]+)):(\d{1,5})$/i.exec(entry);
      const port = Number(match?.[3]);
      if (!match || port < 1 || port > 65535) {
        throw new UserError(
          `"${printable(entry)}" is not a broker’s address. Give a host and a port, such as localhost:9092.`,
        );
      }
      return { host: match[1] ?? match[2], port };
    });
}

export function formatAddress({ host, port }: Address): string {
  return printable(`${host.includes(':') ? `[${host}]` : host}:${port}`);
}
