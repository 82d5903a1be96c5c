import { pcap, pcapng } from "./captures.js";

const relinked = (frames, header) =>
  frames.map((frame) => ({ ...frame, bytes: Buffer.concat([header(frame.bytes), frame.bytes.subarray(14)]) }));
const etherType = (bytes) => bytes.subarray(12, 14);
const onB = ({ bytes }) => bytes[32] === 206;

/** By name, ways to store the same frames: each gives a folder's files. */
export const FORMS = {
  pcap: (frames) => ({ "a.pcap": pcap(frames) }),
  "pcap in nanoseconds, with two VLAN tags": (frames) => ({
    "a.pcap": pcap(
      relinked(frames, (bytes) =>
        Buffer.concat([bytes.subarray(0, 12), Buffer.from("88a8000181000002", "hex"), etherType(bytes)]),
      ),
      { nano: true },
    ),
  }),
  "pcap with a snap length": (frames) => ({ "a.pcap": pcap(frames, { snap: 275 }) }),
  "big-endian pcap": (frames) => ({ "a.pcap": pcap(frames, { bigEndian: true }) }),
  "Linux SLL2": (frames) => ({
    "a.pcap": pcap(
      relinked(frames, (bytes) => Buffer.concat([etherType(bytes), Buffer.alloc(18)])),
      { linkType: 276 },
    ),
  }),
  "pcapng of two interfaces": (frames) => ({
    "a.pcapng": pcapng(
      frames.map((frame) => ({ ...frame, on: Number(onB(frame)) })),
      { interfaces: [{ tsresol: 9 }, { tsresol: 9 }] },
    ),
  }),
  "pcapng whose interfaces differ": (frames) => ({
    "a.pcapng": pcapng(
      frames.map((frame) => ({ ...frame, on: Number(onB(frame)) })),
      { interfaces: [{}, { offset: 1000 }] },
    ),
  }),
  "rotated files": (frames) => ({ "1.pcap": pcap(frames.slice(0, 900)), "2.pcapng": pcapng(frames.slice(900)) }),
  "a file for each stream": (frames) => ({
    "a.pcap": pcap(frames.filter((frame) => !onB(frame))),
    "b.pcap": pcap(frames.filter(onB)),
  }),
};
