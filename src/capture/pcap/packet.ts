// Finds the TCP segment inside a captured packet.

export interface TcpSegment {
  /** Identifies the connection. It is the same in both directions, which `side` tells apart as 0 and 1. */
  connectionKey: string;
  side: number;
  sequence: number;
  /** The sequence number of the next byte that the sender expects from its peer. */
  ack: number | null;
  isSyn: boolean;
  /** The client's SYN, which has no ACK. */
  isOpening: boolean;
  /** The part of the payload that was captured. */
  payload: Buffer;
  /** The size of the payload that was sent, in bytes. */
  sentLength: number;
}

const IPV4 = 0x0800;
const IPV6 = 0x86dd;
const VLAN_TAGS = [0x8100, 0x88a8, 0x9100];
const TCP = 6;
/** Hop-by-hop, routing and destination options. */
const IPV6_EXTENSIONS = [0, 43, 60];

/** By link type: the offset of the EtherType in the link's header, if there is one, and the header's size in bytes. */
const LINK_HEADERS: Record<number, { typeAt?: number; size: number } | undefined> = {
  0: { size: 4 }, // BSD loopback
  1: { typeAt: 12, size: 14 }, // Ethernet
  12: { size: 0 }, // raw IP, under its older numbers too
  14: { size: 0 },
  101: { size: 0 },
  108: { size: 4 }, // OpenBSD loopback
  113: { typeAt: 14, size: 16 }, // Linux cooked v1
  228: { size: 0 },
  229: { size: 0 },
  276: { typeAt: 0, size: 20 }, // Linux cooked v2
};

/** The TCP segment in a packet. Null if the packet is not TCP, or has neither data nor a SYN. */
export function tcpSegmentIn(packet: Buffer, linkType: number): TcpSegment | 'unknown link' | null {
  const link = LINK_HEADERS[linkType];
  if (!link) return 'unknown link';
  let ip = link.size;
  if (packet.length < ip + 40) return null;
  if (link.typeAt !== undefined) {
    let type = uint16(packet, link.typeAt);
    for (; VLAN_TAGS.includes(type) && ip + 44 <= packet.length; ip += 4) type = uint16(packet, ip + 2);
    if (type !== IPV4 && type !== IPV6) return null;
  }
  const version = packet[ip] >> 4;
  if (version === 4) {
    const isFragment = (uint16(packet, ip + 6) & 0x3fff) !== 0;
    if (packet[ip + 9] !== TCP || isFragment) return null;
    return parseTcp(packet, ip + 4 * (packet[ip] & 0x0f), ipPacketEnd(packet, ip, uint16(packet, ip + 2)), ip + 12, 4);
  }
  if (version !== 6) return null;
  let next = packet[ip + 6];
  let tcp = ip + 40;
  while (IPV6_EXTENSIONS.includes(next) && tcp + 8 <= packet.length) {
    next = packet[tcp];
    tcp += 8 + 8 * packet[tcp + 1];
  }
  return next === TCP ? parseTcp(packet, tcp, ipPacketEnd(packet, ip + 40, uint16(packet, ip + 4)), ip + 8, 16) : null;
}

/** The offset at which the IP packet ends. With segmentation offload, the header gives a length of zero. */
function ipPacketEnd(packet: Buffer, start: number, length: number): number {
  return length === 0 ? packet.length : start + length;
}

/**
 * `tcp`, `end` and `addresses` are offsets in the packet: of the TCP header, the payload's end, and the two IP
 * addresses.
 */
function parseTcp(packet: Buffer, tcp: number, end: number, addresses: number, addressSize: number): TcpSegment | null {
  if (tcp + 20 > packet.length) return null;
  const start = tcp + 4 * (packet[tcp + 12] >> 4);
  const isSyn = (packet[tcp + 13] & 0x02) !== 0;
  if (end <= start && !isSyn) return null;
  // Every packet needs a key, and building it from character codes is far cheaper than formatting addresses.
  let key = '';
  let order = uint16(packet, tcp) - uint16(packet, tcp + 2);
  for (let i = 0; order === 0 && i < addressSize; i++)
    order = packet[addresses + i] - packet[addresses + addressSize + i];
  const side = Number(order > 0);
  const low = addresses + side * addressSize;
  const high = addresses + (1 - side) * addressSize;
  for (let i = 0; i < addressSize; i += 4) {
    key += String.fromCharCode(
      uint16(packet, tcp + 2 * side),
      uint16(packet, tcp + 2 - 2 * side),
      uint16(packet, low + i),
      uint16(packet, low + i + 2),
      uint16(packet, high + i),
      uint16(packet, high + i + 2),
    );
  }
  return {
    connectionKey: key,
    side,
    sequence: packet.readInt32BE(tcp + 4),
    ack: packet[tcp + 13] & 0x10 ? packet.readInt32BE(tcp + 8) : null,
    isSyn,
    isOpening: (packet[tcp + 13] & 0x12) === 0x02,
    payload: packet.subarray(start, end),
    sentLength: Math.max(end - start, 0),
  };
}

function uint16(bytes: Buffer, at: number): number {
  return (bytes[at] << 8) | bytes[at + 1];
}
