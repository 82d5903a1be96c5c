import { parseEndpoint } from "../../src/net/address.ts";
import { Conversation } from "../../src/net/conversation.ts";
import { encodeBody, encodeFrame } from "../../src/simulate/mmdh/encode.ts";
import { TradingDay } from "../../src/simulate/mmdh/trading-day.ts";
import { Random } from "../../src/simulate/random.ts";
import { judgeFrames } from "./judging.js";

export const START = Date.parse("2026-07-20T01:00:00Z");
export const [PRIMARY, SECONDARY] = ["192.0.2.50:55100", "192.0.2.51:55100"];
export const tradingDay = (edition = "since-2020-10") => new TradingDay(edition, START, new Random(1));

/** The frames of whatever `play` does with its connections. Each call on one moves the clock on a little. */
export function mmdh(play, { edition, firstNumbers } = {}) {
  const frames = [];
  const script = { now: START, last: 0, capturing: true, day: tradingDay(edition) };
  let port = 40_000;
  script.wait = (seconds) => {
    script.now += seconds * 1000;
  };
  script.connect = (server = PRIMARY, { sendKey = true } = {}) => {
    const ends = [parseEndpoint(`203.0.113.5:${++port}`), parseEndpoint(server)];
    const tcp = new Conversation(ends, (frame) => script.capturing && frames.push(frame), firstNumbers);
    const link = { tcp, seqNum: 0 };
    const chain =
      (action) =>
      (...args) => {
        script.now += 10;
        action(...args);
        return link;
      };
    const body = (message) => (message instanceof Uint8Array ? message : encodeBody(message, edition));
    link.server = chain((message, internal = 0) =>
      tcp.send(script.now, 1, encodeFrame(++link.seqNum, internal, script.now - 3, body(message))),
    );
    link.client = chain((message) => tcp.send(script.now, 0, encodeFrame(0, 0, script.now, message && body(message))));
    link.logon = chain((status, { from = 0, newPassword = false } = {}) => {
      link.client({
        msgType: 1101,
        username: "FIRM01",
        logonInternalSeqNum: from,
        encryptedPasswordLen: 8,
        encryptedNewPasswordLen: newPassword ? 8 : 0,
      });
      link.server({ msgType: 1102, heartBtInterval: 5, sessionStatus: status });
      if (from === 0 && status <= 2) Object.assign(script, { last: 0, day: tradingDay(edition) });
    });
    link.data = chain((messages = [script.day.bookUpdate()]) => {
      for (const message of messages) link.server(message, ++script.last);
    });
    link.idle = chain((beats, { server = true, client = true } = {}) => {
      for (let beat = 0; beat < beats; beat++) {
        script.wait(5);
        if (server) tcp.send(script.now, 1, encodeFrame(link.seqNum, script.last, script.now));
        if (client) link.client();
      }
    });
    link.stream = chain((seconds, each = 1) => {
      for (let second = 0; second < seconds; second++) {
        script.wait(1);
        link.data(Array.from({ length: each }, () => script.day.bookUpdate())).client();
      }
    });
    link.refresh = chain(({ complete = true, snapshot = script.day.snapshot() } = {}) => {
      link.client({ msgType: 1201 }).server({ msgType: 1202 });
      script.last += 200;
      for (const message of snapshot) link.server(message, 7);
      if (complete) link.server({ msgType: 203, lastInternalSeqNum: script.last });
    });
    link.close = chain((side = 0) => tcp.close(script.now, side));
    link.drop = chain(() => tcp.reset(script.now, 1));
    tcp.open(script.now);
    return sendKey ? link.server({ msgType: 1105 }) : link;
  };
  play(script);
  return frames;
}

export const judge = (frames, options) => judgeFrames("hkex-mmdh", frames, options);
