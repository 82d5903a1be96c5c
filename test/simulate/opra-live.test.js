import { createSocket } from "node:dgram";
import { once } from "node:events";
import { connect } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, expect, test } from "vitest";
import { file } from "../support/files.js";
import { failed, stepOf } from "../support/judging.js";
import { rehearsalFrames, rehearse, unpassed } from "../support/rehearsal.js";

const ID = "opra-failover-2026";

/** A feed handler's sockets: a stream and a retransmission port for each of two lines. */
const heard = [];
const sockets = [];
for (let count = 0; count < 4; count++) {
  const socket = createSocket("udp4").on("message", (bytes) => heard.push(bytes));
  await once(socket.bind(0, "127.0.0.1"), "listening");
  sockets.push(socket);
}
afterAll(() => {
  for (const socket of sockets) socket.close();
});
const address = (index) => `"127.0.0.1:${sockets[index].address().port}"`;
const line = (n) => `{ line: ${n}, a: ${address(2 * n - 2)}, retransmitA: ${address(2 * n - 1)} }`;
const live = { live: true, speed: 5000, site: file("site.yaml", `lines: [${line(1)}, ${line(2)}]`) };

test("a handler receives what is judged, and the same as a written rehearsal holds", async () => {
  const only = ["8"];
  const { frames, result } = await rehearse(ID, { ...live, only });
  expect(unpassed(result)).toEqual([]);
  const payloads = (all) => all.map(({ bytes }) => bytes.subarray(42).toString("hex")).sort();
  expect(heard.map((bytes) => bytes.toString("hex")).sort()).toEqual(payloads(frames));
  expect(payloads(await rehearsalFrames(ID, { site: live.site, only }))).toEqual(payloads(frames));
});

test("the built-in participant passes over real sockets", async () => {
  const { result } = await rehearse(ID, { ...live, role: "participant", client: true, only: ["5-8"] });
  expect(unpassed(result)).toEqual([]);
});

/** A participant that shares no code with the simulator. Returns what OPRA answered on each host. */
function participant(services, { skip = 0 } = {}) {
  const block = (seq, hex) => {
    const body = Buffer.from(hex, "hex");
    const bytes = Buffer.concat([Buffer.alloc(21), body], (22 + body.length) & ~1);
    bytes.set([4, 0, bytes.length]);
    bytes.writeUInt32BE(seq, 6);
    bytes[10] = 1;
    bytes.writeUInt16BE(bytes.reduce((sum, byte) => sum + byte) & 0xffff, 19);
    return Buffer.concat([Buffer.of(0xa5, 0x5a), bytes]);
  };
  const QUOTE = "5871200000000000 5a565a5a 49121a 1194 0064 0005 006e 0005".replaceAll(" ", "");
  const state = { answers: [], running: true };
  async function visit(host) {
    const socket = connect(Number(services[host].split(":")[1]), "127.0.0.1").on("error", () => {});
    let received = Buffer.alloc(0);
    socket.on("data", (bytes) => (received = Buffer.concat([received, bytes])));
    socket.write(Buffer.concat(["4c", "52"].map((type) => block(0, `584e${type}`.padEnd(32, "0")))));
    const open = () => state.running && !socket.destroyed;
    while (open() && !received.includes("ONS")) await sleep(2);
    if (open()) {
      let seq = received.readUInt32BE(received.indexOf("ONM") + 8);
      state.answers.push({ host, seq, count: Number(received.readBigUInt64BE(received.indexOf("ONS") + 8)) });
      for (seq += skip; open(); await sleep(10)) socket.write(block(++seq, QUOTE));
    }
    socket.destroy();
  }
  (async () => {
    while (state.running) for (const host of Object.keys(services)) if (state.running) await visit(host);
  })();
  return state;
}

async function withParticipant(options) {
  let state;
  const ready = (services) => {
    state = participant(services, options);
  };
  const { result } = await rehearse(ID, { ...live, role: "participant", only: ["6", "8"], ready });
  state.running = false;
  return { result, answers: state.answers };
}

test("a firm's participant is moved to backup and to DR, and its quotes come out on the lines", async () => {
  const { result, answers } = await withParticipant();
  expect(unpassed(result)).toEqual([]);
  expect(answers.map(({ host }) => host.replace("dr-backup", "dr"))).toEqual(["primary", "backup", "dr"]);
  expect(answers[2].seq).toBeGreaterThan(answers[1].seq);
  expect(answers[2].count).toBe(answers[2].seq);
  expect(heard.some((bytes) => bytes.includes("ZVZZ"))).toBe(true);
});

test("one that skips a block fails", async () => {
  expect(failed((await withParticipant({ skip: 1 })).result)).toEqual(["6", "8"]);
});

test("one that never comes is asked for, and does not pass", async () => {
  const told = [];
  const tell = (text) => told.push(text);
  const { result } = await rehearse(ID, { ...live, role: "participant", only: ["6"], patience: 20, tell });
  expect(stepOf(result, 6).verdict).toBe("not-observed");
  expect(told).toContain("Waiting for the client to connect its input line");
});
