import { udpFrame } from "../../src/net/frames.ts";
import { Market } from "../../src/simulate/opra/market.ts";
import { Publisher } from "../../src/simulate/opra/publisher.ts";
import { Random } from "../../src/simulate/random.ts";
import { at, quote } from "./opra.js";

const PAYLOAD = 42;
const [SIZE, RETRANSMISSION, MESSAGES] = [PAYLOAD + 2, PAYLOAD + 4, PAYLOAD + 10];
const STRIKES = ["450", "450.0", "450.00", "450.000", "450.0000", "4.50000000", "0.0005", "3000000"];

/** What may befall a line. Each is given the line, the time, and the generator. */
const MISHAPS = [
  ({ publisher, market }, time, random) => publisher.send(time, market.burst(), random.pick(["A", "B"])),
  (line, time) => line.lost.push(...line.publisher.send(time, line.market.burst(), "")),
  (line, time, random) => line.publisher.retransmit(time, line.lost.splice(0), 1 + random.below(6)),
  (line, time, random) => line.publisher.retransmit(time, line.lost.splice(0), 1 + random.below(6)),
  ({ publisher }, time) => publisher.integrity(time),
  ({ publisher, market }, time) => publisher.send(time, market.openInterest()),
  ({ publisher }, time) => publisher.send(time, [quote(), quote({ type: "T" }), quote({ strike: "1.0" })]),
  ({ publisher }, time) => publisher.send(time, [{ category: "C", text: "hello" }]),
  ({ publisher }, time) => publisher.send(time, [quote(), { category: "Y", symbol: "SPX", indexValue: "1.00" }]),
  ({ publisher }, time, random) => publisher.send(time, [quote({ category: "k", strike: random.pick(STRIKES) })]),
  ({ publisher }, time, random) =>
    publisher.send(time, [quote({ participant: String.fromCharCode(48 + random.below(60)) })]),
  ({ publisher }, time) => {
    const best = { participant: "C", price: "1.00", size: 1 };
    publisher.send(time, [
      quote({ bestBid: best }),
      quote({ bestOffer: best }),
      quote({ bestBid: best, bestOffer: best }),
    ]);
  },
  ({ publisher }, _time, random) => {
    publisher.delay[random.pick(["A", "B"])] = random.pick([0, 0.1, 300, 1500, 2500]);
  },
  (line, time, random) => {
    line.silentUntil = time + random.pick([9000, 10_400, 12_000, 70_000]);
  },
  ({ publisher }, time) => publisher.send(time, [quote(), quote({ indicator: "O" })]),
  ({ publisher }) => {
    publisher.site = publisher.site === "dr" ? "production" : "dr";
  },
  (line, time, random) => {
    const { publisher } = line;
    publisher.site = "dr";
    publisher.reset(time, 1, 10, { alike: random.below(2) === 0, streams: random.pick(["AB", "AB", "AB", "A", ""]) });
    publisher.control(time, "P");
    line.zeros = [...publisher.owed.values()].slice(random.pick([0, 0, 0, 1]));
  },
];

/** One byte changed; mostly with the checksum made to fit, so that the block gets further. */
function damaged(frame, random) {
  const bytes = Buffer.from(frame.bytes);
  const anywhere = 12 + random.below(random.pick([PAYLOAD - 12, PAYLOAD + 21, bytes.length - 12]));
  const place = random.pick([anywhere, anywhere, anywhere, SIZE, RETRANSMISSION, MESSAGES]);
  const before = bytes[place];
  bytes[place] = random.pick([0, 0xff, before + 1, before - 1, random.below(256), 0x48, 0x56]);
  if (place >= PAYLOAD && random.below(4) > 0)
    bytes.writeUInt16BE((bytes.readUInt16BE(PAYLOAD + 19) + bytes[place] - before) & 0xffff, PAYLOAD + 19);
  return { ...frame, bytes };
}

/** Frames of three lines around the site failover's window: mostly routine, with a mishap in one of `calm` blocks. */
export function unrulyFrames(seed, { version = 6, blocks = 1500, calm = 25, pauses = [0.01, 1, 50, 900] } = {}) {
  const random = new Random(seed);
  const datagrams = [];
  const lines = [1, 2, 3].map((number) => {
    const publisher = new Publisher(number, (datagram) => datagrams.push(datagram), { version });
    publisher.next = random.pick([5000, 5000, (version === 5 ? 4e9 : 2 ** 32) - 400]);
    return { publisher, market: new Market(number + 1, "2026-09-18", random), lost: [], zeros: [], silentUntil: 0 };
  });
  for (let count = 0, time = at("10:14"); count < blocks; count++, time += random.pick(pauses)) {
    const line = random.pick(lines);
    if (time < line.silentUntil) continue;
    if (random.below(calm) === 0) random.pick(MISHAPS)(line, time, random);
    else line.publisher.send(time, line.zeros.length > 0 ? line.zeros.splice(0, 9) : line.market.burst());
  }
  const frames = datagrams.sort((a, b) => a.time - b.time).map(udpFrame);
  return frames.flatMap((frame, index) => {
    const fate = random.below(calm * 4);
    if (fate === 0) return damaged(frame, random);
    if (fate === 1) return [frame, { ...frames[Math.max(0, index - random.below(40))], time: frame.time }];
    if (fate === 2) return { ...frame, time: frame.time - random.pick([1, 1900, 2100]) };
    return frame;
  });
}
