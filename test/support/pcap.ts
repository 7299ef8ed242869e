// Takes a recorded capture apart and writes it in other ways. It shares no code with src/.

export interface Packet {
  micros: number;
  /** Each host is one number, from which both kinds of address are made. */
  from: [host: number, port: number];
  to: [host: number, port: number];
  sequence: number;
  ack: number;
  flags: number;
  payload: Buffer;
  isUdp?: boolean;
}

export interface Layout {
  file?: 'pcap' | 'pcapng';
  isBigEndian?: boolean;
  isNanos?: boolean;
  link?: keyof typeof LINKS;
  isIpv6?: boolean;
  snapLength?: number;
}

export const [SYN, PUSH, ACK] = [0x02, 0x08, 0x10];

/** By name: the link type, and the header in hex around an EtherType. */
export const LINKS = {
  Ethernet: [1, (type: string) => '02'.repeat(12) + type],
  VLAN: [1, (type: string) => `${'02'.repeat(12)}81000007${type}`],
  'double VLAN': [1, (type: string) => `${'02'.repeat(12)}88a8000981000007${type}`],
  'Linux cooked v1': [113, (type: string) => `000000010006${'02'.repeat(8)}${type}`],
  'Linux cooked v2': [276, (type: string) => `${type}00000000000200010006${'02'.repeat(8)}`],
  loopback: [0, (type: string) => (type === '0800' ? '02000000' : '1e000000')],
  'raw IP': [101, () => ''],
} as const;

/** Reads what the fixtures are: little-endian pcap with IPv4, on Ethernet or Linux cooked v2. */
export function packetsOf(file: Buffer): Packet[] {
  const packets: Packet[] = [];
  for (let at = 24; at < file.length; at += 16 + file.readUInt32LE(at + 8)) {
    const ip = file.subarray(at + 16 + (file.readUInt32LE(20) === 1 ? 14 : 20));
    if (ip[0] !== 0x45) continue;
    const tcp = ip.subarray(20, ip.readUInt16BE(2));
    packets.push({
      micros: file.readUInt32LE(at) * 1e6 + file.readUInt32LE(at + 4),
      from: [ip.readUInt32BE(12), tcp.readUInt16BE(0)],
      to: [ip.readUInt32BE(16), tcp.readUInt16BE(2)],
      sequence: tcp.readUInt32BE(4),
      ack: tcp.readUInt32BE(8),
      flags: tcp[13],
      payload: tcp.subarray(4 * (tcp[12] >> 4)),
    });
  }
  return packets;
}

export const toCapture = (packets: Packet[], layout: Layout = {}): Buffer =>
  Buffer.concat([fileHeader(layout), ...packets.map((packet) => toRecord(packet, layout))]);

export function fileHeader(layout: Layout = {}): Buffer {
  const { file, isBigEndian, isNanos, link = 'Ethernet', snapLength = 262_144 } = layout;
  const pair = (first: number, second: number) => (isBigEndian ? first * 65_536 + second : second * 65_536 + first);
  if (file !== 'pcapng')
    return words([isNanos ? 0xa1b23c4d : 0xa1b2c3d4, pair(2, 4), 0, 0, snapLength, LINKS[link][0]], isBigEndian);
  const resolution = isNanos ? [pair(9, 1), isBigEndian ? 9 << 24 : 9, 0] : [];
  return Buffer.concat([
    block(0x0a0d0d0a, [0x1a2b3c4d, pair(1, 0), -1, -1], layout),
    block(1, [pair(LINKS[link][0], 0), snapLength, ...resolution], layout),
    // Resolves no names: a block that a reader has to pass over.
    block(4, [0], layout),
  ]);
}

export function toRecord(packet: Packet, layout: Layout = {}): Buffer {
  const { file, isBigEndian, isNanos, link = 'Ethernet', isIpv6, snapLength } = layout;
  const whole = Buffer.concat([Buffer.from(LINKS[link][1](isIpv6 ? '86dd' : '0800'), 'hex'), ...toIp(packet, isIpv6)]);
  const data = whole.subarray(0, snapLength);
  const [lengths, scale] = [[data.length, whole.length], isNanos ? 1000 : 1];
  if (file !== 'pcapng') {
    const time = [Math.floor(packet.micros / 1e6), (packet.micros % 1e6) * scale];
    return Buffer.concat([words([...time, ...lengths], isBigEndian), data]);
  }
  const ticks = BigInt(packet.micros) * BigInt(scale);
  return block(6, [0, Number(ticks >> 32n), Number(ticks & 0xffffffffn), ...lengths], layout, data);
}

/** Checksums stay zero, as they do with offloading. */
function toIp({ from, to, sequence, ack, flags, payload, isUdp }: Packet, isIpv6 = false): Buffer[] {
  const ports = from[1] * 65_536 + to[1];
  const header = isUdp ? [ports, (8 + payload.length) << 16] : [ports, sequence, ack, 0x5000ffff | (flags << 16), 0];
  const [size, protocol] = [4 * header.length + payload.length, isUdp ? 17 : 6];
  const ip = isIpv6
    ? [0x60000000, (size << 16) | (protocol << 8) | 64, 0xfd000000, 0, 0, from[0], 0xfd000000, 0, 0, to[0]]
    : [0x45000000 | (20 + size), 0x4000, 0x40000000 | (protocol << 16), from[0], to[0]];
  return [words([...ip, ...header], true), payload];
}

function block(type: number, fields: number[], { isBigEndian }: Layout, data: Buffer = Buffer.alloc(0)): Buffer {
  const padding = Buffer.alloc(-data.length & 3);
  const size = 12 + 4 * fields.length + data.length + padding.length;
  return Buffer.concat([words([type, size, ...fields], isBigEndian), data, padding, words([size], isBigEndian)]);
}

function words(values: number[], isBigEndian = false): Buffer {
  const bytes = Buffer.allocUnsafe(4 * values.length);
  values.forEach((value, i) => bytes.writeUInt32LE(value >>> 0, 4 * i));
  return isBigEndian ? bytes.swap32() : bytes;
}

/** The packet in parts of `size()` bytes, each of which also repeats `overlap()` bytes of the next. */
export function split(packet: Packet, size: () => number, overlap = () => 0): Packet[] {
  const parts: Packet[] = [];
  for (let at = 0, end = 0; at < packet.payload.length; at = end) {
    end = at + size();
    parts.push({ ...packet, sequence: packet.sequence + at, payload: packet.payload.subarray(at, end + overlap()) });
  }
  return parts.length > 0 ? parts : [packet];
}
