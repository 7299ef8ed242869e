// Large files that are mostly other traffic, with one recorded group spread through them.
import { createCipheriv } from 'node:crypto';
import { closeSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { ACK, fileHeader, type Packet, packetsOf, PUSH, split, SYN, toRecord } from '../support/pcap';

export const RECORDED = join(__dirname, '../fixtures/sticky-stale-claim');
const LEADER_LOG = join(__dirname, '../../media/samples/sticky-stale-claim.log');

/** Random, and the same in every run. */
const NOISE = createCipheriv('aes-128-ctr', Buffer.alloc(16), Buffer.alloc(16)).update(Buffer.alloc(1 << 22));
const below = (most: number, seed: number): number => NOISE.readUInt32LE((seed * 4) % NOISE.length) % most;

export function writeLog(path: string, size: number): void {
  const lines = readFileSync(LEADER_LOG, 'utf8').split(/(?<=\n)/);
  const real = lines.map((line) => Buffer.from(line));
  let count = 0;
  spread(path, size, real, () => [Buffer.from(Array.from({ length: 20 }, () => logLine(count++)).join(''))]);
}

export function writePcap(path: string, size: number): void {
  const packets = packetsOf(gunzipSync(readFileSync(join(RECORDED, 'wire.pcap.gz'))));
  const exchange = otherTraffic(packets[0].micros);
  const toRecords = (list: Packet[]): Buffer[] => list.map((packet) => toRecord(packet));
  spread(path, size, [fileHeader(), ...toRecords(packets)], () => toRecords(exchange()));
}

function spread(path: string, size: number, real: Buffer[], filler: () => Buffer[]): void {
  const file = openSync(path, 'w');
  try {
    let written = 0;
    real.forEach((part, i) => {
      const parts = [part];
      for (written += part.length; written < (size * (i + 1)) / real.length;) {
        for (const other of filler()) written += parts[parts.push(other) - 1].length;
      }
      writeFileSync(file, Buffer.concat(parts));
    });
  } finally {
    closeSync(file);
  }
}

function logLine(n: number): string {
  const [id, small] = [below(1e9, n), below(900, n + 1)];
  const start = `2026-12-18 20:06:${10 + (n % 50)},${100 + small} [http-nio-8080-exec-${n % 32}]`;
  switch (id % 6) {
    case 0:
      return `${start} INFO com.shop.web.AccessLog - GET /api/orders/${id}?expand=items status=200 took=${small}ms agent="Mozilla/5.0 (X11; Linux x86_64)"\n`;
    case 1:
      return `${start} DEBUG org.hibernate.SQL - select o.id, o.total, c.name from orders o join customers c on c.id = o.customer_id where o.id = ${id}\n`;
    case 2:
      return `${start} DEBUG org.apache.kafka.clients.consumer.internals.AbstractFetch - [Consumer clientId=checkout-1, groupId=checkout] Fetch read_uncommitted at offset ${id} for partition orders-${n % 6} returned ${small} bytes\n`;
    case 3:
      return `${start} INFO com.shop.Checkout - {"event":"payment_settled","order":${id},"amount":${small}.50,"currency":"EUR","version":2}\n`;
    case 4:
      return `${start} WARN com.shop.Stock - Retrying the reservation of item ${id}\njava.net.SocketTimeoutException: Read timed out\n\tat com.shop.Stock.reserve(Stock.java:${small})\n`;
    default:
      return `${start} INFO com.zaxxer.hikari.pool.HikariPool - Pool stats (total=20, active=${n % 20}, idle=${20 - (n % 20)}, waiting=0)\n`;
  }
}

interface Flow {
  ends: Packet['from'][];
  next: number[];
  exchanges: number;
}

/** Each call gives one request and its answer on one of 2,000 connections: Produce, Fetch, HTTP or TLS. */
function otherTraffic(micros: number): () => Packet[] {
  const flows = new Map<number, Flow>();
  let [count, opened] = [0, 0];
  const send = ({ ends, next }: Flow, side: number, payload: Buffer, flags = ACK | PUSH): Packet[] => {
    const [from, to, sequence, ack] = [ends[side], ends[1 - side], next[side], next[1 - side]];
    next[side] += flags & SYN ? 1 : payload.length;
    return split({ micros: micros++, from, to, sequence, ack, flags, payload }, () => 1448);
  };
  return () => {
    const slot = below(2000, count++);
    const [kind, none] = [slot % 4, Buffer.alloc(0)];
    const packets: Packet[] = [];
    let flow = flows.get(slot);
    // Kafka's connections last, and the web's come and go.
    if (!flow || (kind >= 2 && flow.exchanges >= 2)) {
      const client: Packet['from'] = [0x0a010000 + slot, 10_000 + (opened++ % 50_000)];
      const next = [below(2 ** 32, count), below(2 ** 32, count + 1)];
      flows.set(slot, (flow = { ends: [client, [0x0a000001, [9092, 9092, 80, 443][kind]]], next, exchanges: 0 }));
      packets.push(...send(flow, 0, none, SYN), ...send(flow, 1, none, SYN | ACK));
    }
    const body = NOISE.subarray(below(1 << 21, count + 2)).subarray(0, 200 + below(16_000, count + 3));
    const [request, response] = [produce, fetch, http, tls][kind](body, flow.exchanges++);
    return [...packets, ...send(flow, 0, request), ...send(flow, 1, response), ...send(flow, 0, none, ACK)];
  };
}

const hex = (text: string): Buffer => Buffer.from(text.replaceAll(' ', ''), 'hex');
const int32 = (value: number): Buffer => hex(value.toString(16).padStart(8, '0'));
const sized = (...parts: Buffer[]): Buffer =>
  Buffer.concat([int32(parts.reduce((sum, { length }) => sum + length, 0)), ...parts]);
const varint = (value: number): Buffer =>
  Buffer.of(((2 * value) & 0x7f) | 0x80, ((2 * value) >> 7) | 0x80, value >> 13);

const CLIENT = Buffer.from('\0\x08shop-app');
/** One topic, and its partition 0. */
const PARTITION = Buffer.from('\0\0\0\x01\0\x06clicks\0\0\0\x01\0\0\0\0');
const BATCH_HEADER = hex(
  `00000000 02 00000000 0000 00000000 ${'000001a28a000000'.repeat(2)} ${'ff'.repeat(14)} 00000001`,
);

/** One batch of one record, so that a dissector finds nothing malformed. */
function records(value: Buffer): Buffer {
  const record = [varint(value.length + 8), hex('00 00 00 01'), varint(value.length), value, hex('00')];
  return sized(Buffer.alloc(8), sized(BATCH_HEADER, ...record));
}

function produce(body: Buffer, id: number): Buffer[] {
  return [
    sized(hex('0000 0007'), int32(id), CLIENT, hex('ffff ffff 00007530'), PARTITION, records(body)),
    sized(int32(id), PARTITION, Buffer.alloc(30)),
  ];
}

function fetch(body: Buffer, id: number): Buffer[] {
  const limits = hex('ffffffff 000001f4 00000001 03200000 00');
  return [
    sized(hex('0001 0004'), int32(id), CLIENT, limits, PARTITION, Buffer.alloc(8), int32(1 << 20)),
    sized(int32(id), int32(0), PARTITION, Buffer.alloc(22), records(body)),
  ];
}

function http(body: Buffer, id: number): Buffer[] {
  const head = `HTTP/1.1 200 OK\r\nContent-Type: application/octet-stream\r\nContent-Length: ${body.length}\r\n\r\n`;
  return [
    Buffer.from(`GET /files/${id} HTTP/1.1\r\nHost: shop.test\r\n\r\n`),
    Buffer.concat([Buffer.from(head), body]),
  ];
}

function tls(body: Buffer): Buffer[] {
  return [body.subarray(0, 200), body].map((data) =>
    Buffer.concat([hex('170303'), int32(data.length).subarray(2), data]),
  );
}
