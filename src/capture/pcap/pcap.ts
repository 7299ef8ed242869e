// pcap   => header:24 [seconds fraction capturedLength originalLength data]
// pcapng => [type length body length], where a section sets the byte order and each interface its link type
import type { Evidence } from '../evidence';
import type { BinaryForm } from '../form';
import { UnitReader } from '../unit-reader';
import { Connections } from './connections';
import { tcpSegmentIn } from './packet';

// The magic number of a pcap file gives the unit of its timestamps.
const MICROSECOND_MAGIC = 0xa1b2c3d4;
const NANOSECOND_MAGIC = 0xa1b23c4d;

// The block types of pcapng.
const SECTION_BLOCK = 0x0a0d0d0a;
const INTERFACE_BLOCK = 1;
const SIMPLE_PACKET_BLOCK = 3;
const ENHANCED_PACKET_BLOCK = 6;

/** A section has this number, written in the section's byte order. */
const BYTE_ORDER_MAGIC = 0x1a2b3c4d;
/** The option of an interface block that gives the unit of its timestamps. */
const TIME_RESOLUTION_OPTION = 9;

export const pcap: BinaryForm = {
  matches: (head) =>
    head.length >= 12 &&
    [head.readUInt32LE(0), head.readUInt32BE(0)].some(
      (magic) =>
        magic === MICROSECOND_MAGIC ||
        magic === NANOSECOND_MAGIC ||
        (magic === SECTION_BLOCK && [head.readUInt32LE(8), head.readUInt32BE(8)].includes(BYTE_ORDER_MAGIC)),
    ),
  start: (evidence) => new PcapReader(evidence),
};

class PcapReader extends UnitReader {
  private readonly connections: Connections;
  private format: 'pcap' | 'pcapng' | undefined;
  private isLittleEndian = true;
  private interfaces: { linkType: number; ticksPerSecond: number }[] = [];

  constructor(evidence: Evidence) {
    super(evidence, 12);
    this.connections = new Connections(evidence);
  }

  override end(): void {
    this.connections.end();
  }

  protected override unitSizeAt(bytes: Buffer, at: number): number {
    if (this.format === 'pcap') {
      // No more can be captured than was sent, apart from a header that some links add. Size 0 means damage.
      const captured = this.uint32(bytes, at + 8);
      return captured > this.uint32(bytes, at + 12) + 64 ? 0 : 16 + captured;
    }
    const isSection = bytes.readUInt32LE(at) === SECTION_BLOCK;
    if (isSection) this.isLittleEndian = bytes.readUInt32LE(at + 8) === BYTE_ORDER_MAGIC;
    return isSection || this.format ? this.uint32(bytes, at + 4) : 24;
  }

  protected override readUnit(unit: Buffer): boolean {
    if (this.format === 'pcapng' && this.uint32(unit, unit.length - 4) !== unit.length) return false;
    if (this.format === 'pcap') {
      const ticks = this.uint32(unit, 0) * this.interfaces[0].ticksPerSecond + this.uint32(unit, 4);
      this.onPacket(0, ticks, unit.subarray(16), this.uint32(unit, 12));
    } else if (unit.readUInt32LE(0) === SECTION_BLOCK) {
      this.format = 'pcapng';
      this.interfaces = [];
    } else if (this.format) {
      this.onBlock(this.uint32(unit, 0), unit);
    } else {
      // This is the header of a pcap file.
      this.format = 'pcap';
      this.headerSize = 16;
      this.isLittleEndian = unit[0] !== 0xa1;
      this.interfaces = [
        {
          linkType: this.uint32(unit, 20) & 0xffff,
          ticksPerSecond: this.uint32(unit, 0) === NANOSECOND_MAGIC ? 1e9 : 1e6,
        },
      ];
    }
    return true;
  }

  private onBlock(type: number, block: Buffer): void {
    if (type === INTERFACE_BLOCK && block.length >= 20) {
      this.interfaces.push({ linkType: this.uint16(block, 8), ticksPerSecond: this.ticksPerSecondOf(block) });
    } else if (type === ENHANCED_PACKET_BLOCK && block.length >= 32) {
      const ticks = this.uint32(block, 12) * 2 ** 32 + this.uint32(block, 16);
      this.onPacket(
        this.uint32(block, 8),
        ticks,
        block.subarray(28, Math.min(28 + this.uint32(block, 20), block.length - 4)),
        this.uint32(block, 24),
      );
    } else if (type === SIMPLE_PACKET_BLOCK && block.length >= 16) {
      this.onPacket(
        0,
        0,
        block.subarray(12, Math.min(12 + this.uint32(block, 8), block.length - 4)),
        this.uint32(block, 8),
      );
    }
  }

  private ticksPerSecondOf(block: Buffer): number {
    for (let at = 16; at + 8 < block.length; at += 4 + 4 * Math.ceil(this.uint16(block, at + 2) / 4)) {
      if (this.uint16(block, at) === TIME_RESOLUTION_OPTION)
        return block[at + 4] & 0x80 ? 2 ** (block[at + 4] & 0x7f) : 10 ** block[at + 4];
    }
    return 1e6;
  }

  private onPacket(interfaceIndex: number, ticks: number, packet: Buffer, sentSize: number): void {
    if (packet.length < sentSize) this.connections.onTruncatedPacket();
    const from = this.interfaces.at(interfaceIndex);
    const segment = from && tcpSegmentIn(packet, from.linkType);
    if (segment === 'unknown link')
      this.evidence.problems.add(
        `${this.evidence.fileName} has link type ${from?.linkType}, which is not read. Capture with tcpdump -i any.`,
      );
    else if (segment) this.connections.addSegment(segment, (1000 * ticks) / from.ticksPerSecond);
  }

  private uint16(bytes: Buffer, at: number): number {
    return this.isLittleEndian ? bytes.readUInt16LE(at) : bytes.readUInt16BE(at);
  }

  private uint32(bytes: Buffer, at: number): number {
    return this.isLittleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
  }
}
