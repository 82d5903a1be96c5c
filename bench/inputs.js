import { closeSync, openSync, writeFileSync } from "node:fs";
import { parseEndpoint } from "../dist/net/address.js";
import { Conversation } from "../dist/net/conversation.js";
import { udpFrame } from "../dist/net/frames.js";
import { builtInLines } from "../dist/protocols/opra/plan.js";
import { encodeFix, utcTimestamp } from "../dist/simulate/fix/encode.js";
import { encodeBody, encodeFrame } from "../dist/simulate/mmdh/encode.js";
import { TradingDay } from "../dist/simulate/mmdh/trading-day.js";
import { encodeBlock, encodeMessage } from "../dist/simulate/opra/encode.js";
import { Market } from "../dist/simulate/opra/market.js";
import { Random } from "../dist/simulate/random.js";
import { writeCapture } from "../dist/simulate/write.js";

/** The benchmarks' inputs, made with the simulator's encoders. Each function returns how many messages it wrote. */

const START = Date.parse("2026-07-25T13:30:00Z");
const [PRODUCTION, DR] = ["162.69.44.1:40000", "162.68.44.1:40000"].map(parseEndpoint);

/** Quotes and trades on 96 lines, over half an hour. If `lossy`, the streams lose every other block. With `failover`, the site fails over halfway, and sends no zero quote. */
export async function writeOpra(path, blocks, { lossy = false, failover = false, streams = ["a", "b"] } = {}) {
  const random = new Random(1);
  const start = failover ? START + 45 * 60_000 : START;
  const lines = builtInLines()
    .slice(0, 96)
    .map((addresses, index) => {
      const market = new Market(index, "2026-09-18", random);
      const pool = Array.from({ length: 4000 }, () =>
        encodeMessage({ ...market.message(), strike: `${1 + random.below(3000)}.0` }),
      );
      return { addresses, pool, seq: 1000, source: PRODUCTION };
    });
  let messages = 0;
  await writeCapture(path, async (record) => {
    const send = (line, time, held, lost = false) => {
      const { addresses, seq, source } = line;
      line.seq += held.length;
      if (lost) return;
      messages += held.length;
      const payload = encodeBlock({ version: 6, seq, stamp: time }, held);
      for (const stream of streams) record(udpFrame({ time, source, destination: addresses[stream], payload }));
    };
    for (let index = 0; index < blocks; index++) {
      const line = lines[index % lines.length];
      const time = start + (index / blocks) * 1_800_000;
      if (failover && index >= blocks / 2 && line.source !== DR) {
        Object.assign(line, { seq: 1, source: DR });
        for (const type of "KP") send(line, time, [encodeMessage({ category: "H", type })]);
      }
      const held = Array.from({ length: 1 + random.below(12) }, () => random.pick(line.pool));
      send(line, time, held, lossy && Math.floor(index / lines.length) % 2 === 1);
    }
  });
  return messages;
}

/** One logon, and then aggregate book updates. */
export async function writeMmdh(path, updates) {
  const day = new TradingDay("since-2020-10", START, new Random(1));
  await writeCapture(path, async (record) => {
    const tcp = new Conversation(["203.0.113.5:40000", "192.0.2.50:55100"].map(parseEndpoint), record);
    const control = (side, seq, message) => tcp.send(START, side, encodeFrame(seq, 0, START, encodeBody(message)));
    tcp.open(START);
    control(1, 1, { msgType: 1105 });
    control(0, 0, { msgType: 1101, username: "FIRM01", encryptedPasswordLen: 8 });
    control(1, 2, { msgType: 1102, heartBtInterval: 600, sessionStatus: 0 });
    for (let sent = 0; sent < updates; sent += 20) {
      const time = START + (sent / updates) * 300_000;
      const frames = Array.from({ length: 20 }, (_, at) =>
        encodeFrame(sent + at + 3, sent + at + 1, time, encodeBody(day.bookUpdate())),
      );
      tcp.send(time, 1, Buffer.concat(frames));
    }
  });
  return updates;
}

/** A QuickFIX message log of orders, each accepted and then filled, with `heartbeats` after each. */
export function writeFixLog(path, orders, heartbeats) {
  const file = openSync(path, "w");
  const next = [1, 1];
  const lines = [];
  const log = (time, side, type, ...fields) => {
    const [sender, target] = side === 0 ? ["ITM", "CCG"] : ["CCG", "ITM"];
    const header = [
      [35, type],
      [34, next[side]++],
      [49, sender],
      [52, utcTimestamp(time)],
      [56, target],
    ];
    lines.push(`${utcTimestamp(time)} : ${encodeFix("FIX.4.4", [...header, ...fields]).toString("latin1")}\n`);
    if (lines.length >= 10_000) writeFileSync(file, lines.splice(0).join(""));
  };
  for (const side of [0, 1]) log(START, side, "A", [98, 0], [108, 30]);
  for (let id = 1; id <= orders; id++) {
    const terms = [
      [11, `C${id}`],
      [48, `FUT${id % 50}`],
      [54, 1],
      [38, 10],
      [40, 2],
      [44, "99.5"],
      [59, 0],
    ];
    log(START + id, 0, "D", ...terms);
    log(START + id, 1, "8", ...terms, [37, id], [17, `A${id}`], [150, 0], [39, 0], [14, 0], [151, 10]);
    log(
      START + id,
      1,
      "8",
      ...terms,
      [37, id],
      [17, `F${id}`],
      [150, "F"],
      [39, 2],
      [14, 10],
      [151, 0],
      [32, 10],
      [31, "99.5"],
    );
    for (let beat = 0; beat < heartbeats; beat++) log(START + id, beat % 2, "0");
  }
  writeFileSync(file, lines.join(""));
  closeSync(file);
  return 2 + (3 + heartbeats) * orders;
}
