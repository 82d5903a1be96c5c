import { gzipSync } from "node:zlib";
import { Inflate, Zip, type ZipInputFile, ZipPassThrough } from "fflate";
import { messageOf, UserError } from "./errors.js";
import { readWhole } from "./files.js";
import { byteSize, grouped } from "./words.js";

export interface ZipLimits {
  /** Of all its files together, unpacked. */
  bytes: number;
  entries: number;
}

export const ZIP_LIMITS: ZipLimits = { bytes: 100_000_000, entries: 10_000 };

interface Entry {
  name: string;
  encrypted: boolean;
  method: number;
  crc: number;
  size: number;
  packedSize: number;
  offset: number;
}

/** Signatures and offsets are those of PKWARE's APPNOTE, section 4.3. */
const [LOCAL, CENTRAL, ZIP64_LOCATOR] = [0x04034b50, 0x02014b50, 0x07064b50];
const END = Buffer.from("PK\x05\x06", "latin1");
const IN_ZIP64 = 0xffffffff;
const [GZIP_HEADER, GZIP_TRAILER] = [10, 8];
const [STORED, DEFLATED] = [0, 8];
/** Deflate grows by at most 1,032 times, so a file that lies about its size is caught within 17 MB. */
const SLICE = 16_384;

/** The bytes of a file that should be a zip. */
export function readPacked(path: string, limits = ZIP_LIMITS): Promise<Buffer> {
  return readWhole(path, limits.bytes);
}

/**
 * Every file of a zip, in its order, held against its size and checksum: fflate's own reader checks neither. Names are
 * as the zip gives them, and are not safe to use as paths.
 */
export function unzip(bytes: Buffer, name: string, limits = ZIP_LIMITS): Map<string, Uint8Array> {
  try {
    const entries = directoryOf(bytes, name, limits);
    const sizes = entries.reduce((sum, { size, packedSize }) => sum + Math.max(size, packedSize), 0);
    if (sizes > limits.bytes)
      throw new UserError(`${name} unpacks to more than the limit of ${byteSize(limits.bytes)}`);
    if (entries.some(({ encrypted }) => encrypted))
      throw new UserError(`${name} is encrypted; save a copy without a password`);
    const files = new Map(entries.map((entry) => [entry.name, contentOf(bytes, entry)]));
    if (files.size < entries.length) throw new Error("it holds two files of one name");
    return files;
  } catch (error) {
    if (error instanceof UserError) throw error;
    const cause = error instanceof RangeError ? "its directory points outside the file" : messageOf(error);
    throw new UserError(`${name} is damaged: ${cause}; get a fresh copy`);
  }
}

export function zip(files: ReadonlyMap<string, Uint8Array>): Buffer {
  const chunks: Uint8Array[] = [];
  const archive = new Zip((error, chunk) => {
    if (error) throw error;
    chunks.push(chunk);
  });
  for (const [name, content] of files) {
    // gzip is the same deflated data between a header and a trailer, and its trailer starts with the same checksum.
    const packed = gzipSync(content);
    const crc = packed.readInt32LE(packed.length - GZIP_TRAILER);
    const file: ZipInputFile = { filename: name, size: content.length, crc, compression: DEFLATED };
    archive.add(file);
    file.ondata?.(null, packed.subarray(GZIP_HEADER, -GZIP_TRAILER), true);
  }
  archive.end();
  return Buffer.concat(chunks);
}

function directoryOf(bytes: Buffer, name: string, limits: ZipLimits): Entry[] {
  const long = (at: number): number => Number(bytes.readBigUInt64LE(at));
  const end = bytes.lastIndexOf(END);
  if (end < 0) throw new Error("it ends before its directory");
  const end64 = end >= 20 && bytes.readUInt32LE(end - 20) === ZIP64_LOCATOR ? long(end - 12) : undefined;
  const count = end64 === undefined ? bytes.readUInt16LE(end + 10) : long(end64 + 32);
  if (count > limits.entries)
    throw new UserError(`${name} holds more than the limit of ${grouped(limits.entries)} files`);
  let at = end64 === undefined ? bytes.readUInt32LE(end + 16) : long(end64 + 48);
  return Array.from({ length: count }, () => {
    if (bytes.readUInt32LE(at) !== CENTRAL) throw new Error("its directory is unreadable");
    const extraStart = at + 46 + bytes.readUInt16LE(at + 28);
    const extraEnd = extraStart + bytes.readUInt16LE(at + 30);
    let extra = extraStart;
    while (extra + 4 <= extraEnd && bytes.readUInt16LE(extra) !== 1) extra += 4 + bytes.readUInt16LE(extra + 2);
    let widened = 0;
    const wide = (value: number): number => (value === IN_ZIP64 ? long(extra + 4 + 8 * widened++) : value);
    const entry = {
      name: bytes.toString("utf8", at + 46, extraStart),
      encrypted: (bytes.readUInt16LE(at + 8) & 1) === 1,
      method: bytes.readUInt16LE(at + 10),
      crc: bytes.readInt32LE(at + 16),
      size: wide(bytes.readUInt32LE(at + 24)),
      packedSize: wide(bytes.readUInt32LE(at + 20)),
      offset: wide(bytes.readUInt32LE(at + 42)),
    };
    at = extraEnd + bytes.readUInt16LE(at + 32);
    return entry;
  });
}

function contentOf(bytes: Buffer, { name, method, crc, size, packedSize, offset }: Entry): Uint8Array {
  const nameEnd = offset + 30 + bytes.readUInt16LE(offset + 26);
  if (bytes.readUInt32LE(offset) !== LOCAL || bytes.toString("utf8", offset + 30, nameEnd) !== name)
    throw new Error(`${name} is not where its directory says`);
  if (method !== STORED && method !== DEFLATED) throw new Error(`${name} is packed by an unknown method`);
  const start = nameEnd + bytes.readUInt16LE(offset + 28);
  const packed = bytes.subarray(start, start + packedSize);
  const content = method === STORED ? packed : inflated(packed, size, name);
  if (content.length !== size || crcOf(content) !== crc) throw new Error(`${name} fails its checksum`);
  return content;
}

function inflated(packed: Uint8Array, size: number, name: string): Uint8Array {
  const content = new Uint8Array(size);
  let length = 0;
  const inflate = new Inflate((chunk) => {
    if (length + chunk.length > size) throw new Error(`${name} unpacks to more than its stated size`);
    content.set(chunk, length);
    length += chunk.length;
  });
  for (let at = 0; at < packed.length; at += SLICE)
    inflate.push(packed.subarray(at, at + SLICE), at + SLICE >= packed.length);
  return content.subarray(0, length);
}

/** node:zlib has no crc32 before Node 20.15, and fflate offers its own only this way. */
function crcOf(content: Uint8Array): number {
  const file = new ZipPassThrough("");
  file.ondata = () => {};
  file.push(content, true);
  return file.crc | 0;
}
