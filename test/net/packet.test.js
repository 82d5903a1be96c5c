import { expect, test } from "vitest";
import { Frame } from "../../src/capture/frame.ts";
import { formatIpv4, parseEndpoint } from "../../src/net/address.ts";
import { udpFrame } from "../../src/net/frames.ts";
import { Packet } from "../../src/net/packet.ts";

const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");
const ends = { source: parseEndpoint("192.0.2.1:7"), destination: parseEndpoint("233.252.0.1:11001") };
const IP = Buffer.from(udpFrame({ time: 0, ...ends, payload: Buffer.from("hi") }).bytes.subarray(14));
const MACS = "00".repeat(12);

function read(linkType, parts, wireLength) {
  const bytes = Buffer.concat(parts);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const frame = Object.assign(new Frame("f"), {
    bytes,
    view,
    end: bytes.length,
    wireLength: wireLength ?? bytes.length,
    linkType,
  });
  const packet = new Packet();
  const kind = packet.read(frame);
  const to = `${formatIpv4(packet.destination)}:${packet.destinationPort}`;
  return { kind, to, cut: packet.cut, payload: bytes.toString("latin1", packet.start, packet.end) };
}

const edited = (at, ...bytes) =>
  Buffer.concat([IP.subarray(0, at), Buffer.from(bytes), IP.subarray(at + bytes.length)]);

test.each([
  ["Ethernet", 1, `${MACS} 0800`],
  ["a VLAN tag", 1, `${MACS} 8100 0064 0800`],
  ["QinQ", 1, `${MACS} 88a8 0001 8100 0064 0800`],
  ["Linux SLL", 113, `${"00".repeat(14)} 0800`],
  ["Linux SLL with a VLAN tag", 113, `${"00".repeat(14)} 8100 0064 0800`],
  ["Linux SLL2", 276, `0800 ${"00".repeat(18)}`],
  ["raw IP", 101, ""],
  ["BSD loopback", 0, "02000000"],
  ["OpenBSD loopback", 108, "00000002"],
])("finds the datagram behind %s, and leaves out padding and trailers", (_name, linkType, header) => {
  const found = read(linkType, [hex(header), IP, hex("0000 deadbeef 0102030405060708")]);
  expect(found).toEqual({ kind: "udp", to: "233.252.0.1:11001", cut: false, payload: "hi" });
});

test("steps over IP options", () => {
  const header = edited(0, 0x46, 0, 0, IP.length + 4).subarray(0, 20);
  expect(read(101, [header, hex("01010100"), IP.subarray(20)]).payload).toBe("hi");
});

test("tells a payload that the snap length cut", () => {
  expect(read(101, [IP.subarray(0, -1)], IP.length)).toMatchObject({ kind: "udp", cut: true, payload: "h" });
  expect(read(101, [IP.subarray(0, 22)], IP.length).kind).toBe("cut");
});

test.each([
  ["not-ip", 1, [hex(`${MACS} 0806`), IP]],
  ["other-ip", 101, [edited(9, 2)]],
  ["fragment", 101, [edited(6, 0x20)]],
  ["malformed", 101, [edited(24, 0, 200)]],
  ["unknown-link", 105, [IP]],
])("names other traffic: %s", (kind, linkType, parts) => {
  expect(read(linkType, parts).kind).toBe(kind);
});
