import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { Outbox } from "../../src/live/outbox.ts";
import { parseRoute } from "../../src/live/sockets.ts";
import { prepare } from "../../src/run/prepare.ts";
import { Session } from "../../src/run/session.ts";
import { encodeBody, encodeFrame } from "../../src/simulate/mmdh/encode.ts";
import { drill, ID, judge } from "../support/fix.js";
import { replay, stepOf } from "../support/judging.js";
import { tradingDay } from "../support/mmdh.js";
import { findings, rerun, watching } from "../support/watching.js";

const ARGS = ["hkex-mmdh", "--only", "1.1"];

/** A server on loopback, and a watch that taps it. `pair` connects through the tap and gives both ends. */
async function tapped(options) {
  const server = createServer({ allowHalfOpen: true });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close());
  const watch = watching([...ARGS, "--tap", `0=127.0.0.1:${server.address().port}`], options);
  const [, host, port] = /tap ([\d.]+):(\d+)/.exec((await watch.sees(/watching tap/)).text);
  const dial = () => connect({ host, port: Number(port), allowHalfOpen: true });
  const pair = async () => {
    const client = dial();
    const [[far]] = await Promise.all([once(server, "connection"), once(client, "connect")]);
    for (const socket of [client, far]) onTestFinished(() => socket.on("error", () => {}).destroy());
    return [client, far];
  };
  return { server, watch, host, dial, pair };
}

const readAll = (socket) => {
  const chunks = [];
  return once(
    socket.on("data", (chunk) => chunks.push(chunk)),
    "end",
  ).then(() => Buffer.concat(chunks));
};

test("it listens on loopback, alters no byte, and passes on each half of a close", async () => {
  const { host, pair } = await tapped();
  const [client, far] = await pair();
  const [up, down] = [randomBytes(3_000_000), randomBytes(3_000_000)];
  client.end(up);
  expect((await readAll(far)).equals(up)).toBe(true);
  far.end(down);
  expect((await readAll(client)).equals(down)).toBe(true);
  expect(host).toBe("127.0.0.1");
});

test("a reset from either end, and a refusal, reach the other as a reset", async () => {
  const { server, watch, pair, dial } = await tapped();
  for (const side of [0, 1]) {
    const ends = await pair();
    ends[0].write("x");
    await once(ends[1], "data");
    ends[side].resetAndDestroy();
    expect((await once(ends[1 - side].resume(), "error"))[0].code).toBe("ECONNRESET");
  }
  server.close();
  expect((await once(dial().resume(), "error"))[0].code).toBe("ECONNRESET");
  await watch.sees(/the connection was refused/);
});

test("a client that stops reading holds the sender back", async () => {
  const [client, far] = await (await tapped()).pair();
  const chunk = Buffer.alloc(1 << 20);
  let sent = 0;
  for (let drained = true; drained && sent < 200; sent++)
    drained = far.write(chunk) || (await Promise.race([once(far, "drain"), sleep(1500, false)]));
  expect(sent).toBeLessThan(100);
  far.end();
  expect((await buffer(client)).length).toBe(sent << 20);
});

test("a session through it is judged, and relayed when the recording fails", async () => {
  const { watch, pair } = await tapped({ within: ["sh", "-c", 'ulimit -f 600; exec "$@"', "sh"] });
  const [client, far] = await pair();
  const frame = (seq, internal, message) => encodeFrame(seq, internal, Date.now(), encodeBody(message));
  const say = (from, to, bytes) => [from.write(bytes), once(to, "data")][1];
  await say(far, client, frame(1, 0, { msgType: 1105 }));
  await say(client, far, frame(0, 0, { msgType: 1101, username: "FIRM01", encryptedPasswordLen: 8 }));
  await say(far, client, frame(2, 0, { msgType: 1102, heartBtInterval: 5, sessionStatus: 0 }));
  await say(far, client, frame(3, 1, tradingDay().bookUpdate()));
  await watch.sees(/"id":"1.1".*"pass"/);
  const saved = rerun(watch, ARGS);

  const [other, otherFar] = await pair();
  const bulk = randomBytes(4_000_000);
  otherFar.end(bulk);
  expect((await readAll(other)).equals(bulk)).toBe(true);
  await watch.sees(/NOT RECORDED/);
  other.end("still relayed");
  expect(String(await readAll(otherFar))).toBe("still relayed");
  const { status, result } = await watch.ends("SIGINT");
  expect([status, findings(result)]).toEqual([0, findings(saved)]);
});

test("when the judge falls far behind, frames are left out and the loss is noted", () => {
  const [posted, backlog] = [[], new Int32Array(new SharedArrayBuffer(4))];
  const outbox = new Outbox({ postMessage: ({ bytes = [] }) => posted.push(Buffer.from(bytes)) }, backlog);
  outbox.frame({ time: Date.now(), bytes: Buffer.from("kept") });
  backlog[0] = 2 ** 30;
  outbox.frame({ time: Date.now(), bytes: Buffer.from("shed") });
  outbox.close();
  expect(String(Buffer.concat(posted))).toMatch(/^(?!.*shed).*kept.*fell behind, and 1 frame went unrecorded/s);
});

test("a FIX connection that went down with our own watch is not the gateway's failure", async () => {
  const { frames } = drill("", { sections: [1] });
  const whole = await judge({ frames });
  const [lost, back] = ["1.2", "1.5"].map((id) => Date.parse(stepOf(whole, id).answer));
  const session = new Session(await prepare({ checklist: ID }));
  replay(
    frames.filter(({ time }) => time < lost || time > back - 25),
    (frame) => session.traffic.frame(frame),
  );
  expect(stepOf(session.finish([]), "1.2").verdict).toBe("pass");
  session.observer.missed({ from: lost - 1, to: back - 25, scope: {}, reason: "our own watch was not running" });
  expect(stepOf(session.result([], new Map()), "1.2").verdict).toBe("not-observed");
});

test("a route may name its hosts, in either family", () => {
  expect(parseRoute("0.0.0.0:9001=[2001:db8::1]:9002")).toEqual({
    listen: { host: "0.0.0.0", port: 9001 },
    upstream: { host: "2001:db8::1", port: 9002 },
  });
});
