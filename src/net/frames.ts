import type { Millis } from "../base/time.js";
import type { Endpoint } from "./address.js";

export interface Datagram {
  time: Millis;
  source: Endpoint;
  destination: Endpoint;
  payload: Uint8Array;
}

export interface TimedFrame {
  time: Millis;
  /** An Ethernet frame. */
  bytes: Uint8Array;
}

const ETHERNET = 14;
const IP = 20;
const UDP = 8;
const TCP = 20;

export function udpFrame({ time, source, destination, payload }: Datagram): TimedFrame {
  const bytes = ipFrame(source, destination, 17, UDP + payload.length);
  bytes.writeUInt16BE(UDP + payload.length, ETHERNET + IP + 4);
  bytes.set(payload, ETHERNET + IP + UDP);
  return { time, bytes };
}

/** Ethernet and IPv4 headers, then `length` bytes that start with the two ports. */
function ipFrame(source: Endpoint, destination: Endpoint, protocol: number, length: number): Buffer {
  const bytes = Buffer.alloc(ETHERNET + IP + length);
  const multicast = destination.address >>> 28 === 14;
  bytes.writeUInt16BE(multicast ? 0x0100 : 0x0200, 0);
  bytes.writeInt32BE(multicast ? 0x5e000000 | (destination.address & 0x7fffff) : destination.address, 2);
  bytes.writeUInt16BE(0x0200, 6);
  bytes.writeInt32BE(source.address, 8);
  bytes.writeUInt16BE(0x0800, 12);
  bytes.set([0x45, 0, (IP + length) >> 8, IP + length, 0, 0, 0x40, 0, 32, protocol], ETHERNET);
  bytes.writeInt32BE(source.address, ETHERNET + 12);
  bytes.writeInt32BE(destination.address, ETHERNET + 16);
  let sum = 0;
  for (let at = ETHERNET; at < ETHERNET + IP; at += 2) sum += bytes.readUInt16BE(at);
  while (sum > 0xffff) sum = (sum & 0xffff) + (sum >>> 16);
  bytes.writeUInt16BE(~sum & 0xffff, ETHERNET + 10);
  bytes.writeUInt16BE(source.port, ETHERNET + IP);
  bytes.writeUInt16BE(destination.port, ETHERNET + IP + 2);
  return bytes;
}

export interface SegmentFields {
  seq: number;
  ack: number;
  flags: number;
  window?: number;
}

/** The TCP checksum is left at zero, as it is in a capture from a host that offloads it. */
export function tcpFrame(
  { time, source, destination, payload }: Datagram,
  { seq, ack, flags, window = 65535 }: SegmentFields,
): TimedFrame {
  const bytes = ipFrame(source, destination, 6, TCP + payload.length);
  bytes.writeUInt32BE(seq >>> 0, ETHERNET + IP + 4);
  bytes.writeUInt32BE(ack >>> 0, ETHERNET + IP + 8);
  bytes.set([0x50, flags, window >> 8, window], ETHERNET + IP + 12);
  bytes.set(payload, ETHERNET + IP + TCP);
  return { time, bytes };
}
