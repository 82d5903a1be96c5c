import { expect, test } from "vitest";
import { Warnings } from "../../../src/base/warnings.ts";
import { formatEndpoint, parseEndpoint } from "../../../src/net/address.ts";
import { udpFrame } from "../../../src/net/frames.ts";
import { Packet } from "../../../src/net/packet.ts";
import { checksum } from "../../../src/protocols/opra/block.ts";
import { opra } from "../../../src/protocols/opra/index.ts";
import { builtInLines } from "../../../src/protocols/opra/plan.ts";
import { encodeBlock, encodeMessage } from "../../../src/simulate/opra/encode.ts";
import { replay } from "../../support/judging.js";

/** Bytes as the specification lays them out: quoted text, and the rest in hex. */
const bytes = (text) =>
  Buffer.concat(
    [...text.matchAll(/'([^']*)'|(\w+)/g)].map(([, ascii, hex]) =>
      hex ? Buffer.from(hex, "hex") : Buffer.from(ascii),
    ),
  );
const header = (letters) => `'${letters}' 0000000000000000`;
const SERIES = "'SPY  ' 00 'U' 12 1a 'C' 0006dfc4";
const series = { symbol: "SPY", expiration: "2026-09-18", putCall: "P", strike: "450.500" };

function decode(messages, { to = "224.0.206.4:45004", spoil = () => {} } = {}) {
  const payload = encodeBlock({ version: 6, seq: 100, stamp: 1784989590_000 }, messages.map(bytes));
  spoil(payload);
  const [decoded, warnings, packet] = [[], new Warnings(), new Packet()];
  const decoder = opra.decode({ settings: {}, addresses: {}, warnings }, (message) => decoded.push(message));
  const frame = udpFrame({
    time: 1784989590_001,
    source: parseEndpoint("162.68.52.4:1"),
    destination: parseEndpoint(to),
    payload,
  });
  replay([frame], (each) => packet.read(each) && decoder.datagram(packet));
  return { decoded, warnings: warnings.list() };
}

const SAMPLES = {
  "a trade": [
    `${header("CaI ")} ${SERIES} 0000000a 'B' 00000069 00000000 00000000`,
    { ...series, volume: 10, price: "1.05" },
  ],
  "open interest": [`${header("Cd  ")} ${SERIES} 00010000`, { ...series, openInterest: 65536 }],
  "a day summary, whose bid and offer keep the premium's denominator": [
    `${header("Cf  ")} ${SERIES} 00000001 00000002 'B' 00000064 000000c8 00000032 00000096 ffffffe7 'H' 7fffffffffffffff 00000091 0000009b`,
    {
      ...{
        ...series,
        volume: 1,
        openInterest: 2,
        openPrice: "1.00",
        highPrice: "2.00",
        lowPrice: "0.50",
        lastPrice: "1.50",
      },
      ...{ netChange: "-0.25", underlyingPrice: "92233720368.54775807", bidPrice: "1.45", offerPrice: "1.55" },
    },
  ],
  "a long quote with both appendages": [
    `${header("CkAO")} ${SERIES} 'I' 00000002 00000003 00000004 00000005 'XA' 00000015 00000007 'ZB' 00000186 00000008`,
    {
      ...{ ...series, bidPrice: "2", bidSize: 3, offerPrice: "4", offerSize: 5 },
      bestBid: { participant: "X", price: "2.1", size: 7 },
      bestOffer: { participant: "Z", price: "3.90", size: 8 },
    },
  ],
  "a short quote with a best offer": [
    `${header("Nq K")} 'QQQ ' 'A' 0f 1b ffff ffff 0001 0005 0002 'ZB' 00000004 00000009`,
    {
      ...{ symbol: "QQQ", expiration: "2027-01-15", putCall: "C", strike: "6553.5" },
      ...{
        bidPrice: "655.35",
        bidSize: 1,
        offerPrice: "0.05",
        offerSize: 2,
        bestOffer: { participant: "Z", price: "0.04", size: 9 },
      },
    },
  ],
  "an index value": [`${header("CY  ")} 'SPX  ' 00 'B' 0009c4a5 00000000`, { symbol: "SPX", indexValue: "6401.65" }],
  "an index bid and offer": [
    `${header("CYI ")} 'SPX  ' 00 'A' 00000001 00000002`,
    { symbol: "SPX", bidIndexValue: "0.1", offerIndexValue: "0.2" },
  ],
  "a series mapping": [
    `${header("ORA ")} 'SPY  ' 'U' 12 1a 'C' 0006dfc4 0026 ${"00".repeat(128)}`,
    { ...series, mappedLine: 38 },
  ],
  "an administrative message": [`${header("CC  ")} 0005 'hello'`, { text: "hello" }],
  "a control message": [header("OHP "), { category: "H", type: "P" }],
};

test.each(Object.entries(SAMPLES))("decodes %s, and the encoder writes the same bytes", (_name, [wire, fields]) => {
  const { decoded, warnings } = decode([wire, SAMPLES["a trade"][0]]);
  expect(decoded).toMatchObject([
    { ...fields, line: 4, stream: "B", seq: 100, site: "dr", valid: true },
    { category: "a", seq: 101, price: "1.05" },
  ]);
  expect(warnings).toEqual([]);
  expect(encodeMessage(decoded[0])).toEqual(bytes(wire));
  expect(opra.describe(decoded[0])).not.toMatch(/undefined|null/);
});

test("an unknown category ends its block with a warning", () => {
  const { decoded, warnings } = decode([SAMPLES["a trade"][0], header("Cz  "), SAMPLES["a trade"][0]]);
  expect(decoded).toHaveLength(1);
  expect(warnings).toEqual([expect.stringContaining('unknown message category "z"')]);
});

test("a block with a bad checksum is shown as not valid", () => {
  const { decoded, warnings } = decode([header("OHP ")], { spoil: (block) => block[20]++ });
  expect(decoded).toMatchObject([{ valid: false }]);
  expect(warnings).toEqual([expect.stringContaining("bad checksum")]);
});

test("a block to an unknown address is decoded with no line", () => {
  expect(decode([header("OHP ")], { to: "233.252.0.1:9" }).decoded).toMatchObject([
    { line: null, destination: "233.252.0.1:9" },
  ]);
});

test("the word-wide checksum equals the sum of the bytes at every length, even when all are 0xFF", () => {
  const view = new DataView(new Uint8Array(1500).fill(255).buffer);
  for (let size = 21; size < 1499; size++) expect(checksum(view, 1, size)).toBe((255 * (size - 2)) & 0xffff);
});

test.each([
  [
    96,
    "224.0.204.96:45096 224.0.206.96:45096 224.0.204.223:46096 224.0.206.223:46096 224.0.205.96:47096 224.0.207.96:47096",
  ],
  [
    220,
    "224.0.204.105:45105 224.0.206.105:45105 224.0.204.232:46232 224.0.206.232:46232 224.0.205.105:47105 224.0.207.105:47105",
  ],
  [
    204,
    "224.0.200.4:48004 224.0.200.131:48004 224.0.200.19:49004 224.0.200.147:49004 224.0.200.35:50004 224.0.200.163:50004",
  ],
])("line %i has the addresses that SIAC publishes", (number, addresses) => {
  const { line: _line, ...channels } = builtInLines().find(({ line }) => line === number);
  expect(Object.values(channels).map(formatEndpoint).join(" ")).toBe(addresses);
});
