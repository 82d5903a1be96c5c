import { parseEndpoint } from "../../src/net/address.ts";
import { Conversation } from "../../src/net/conversation.ts";
import { prepare } from "../../src/run/prepare.ts";
import { Session } from "../../src/run/session.ts";
import { encodeFix, utcTimestamp } from "../../src/simulate/fix/encode.ts";
import { judgeFrames } from "./judging.js";

export const START = Date.parse("2026-07-20T09:00:00Z");
export const ID = "nyse-ccg-failure-recovery";
export const TAGS = ["availabilityTag=9901", "unavailableValue=0", "cancelOnDisconnectTag=9902"];

/** "11=A 59=1" as fields. */
export const fields = (text = "") =>
  text
    .split(" ")
    .filter(Boolean)
    .map((pair) => pair.split("="));

/** Plays `play`, and gives its traffic both as frames and as each session's log records. */
export function fix(play, { version = "FIX.4.4" } = {}) {
  const script = { now: START, frames: [], records: [] };
  let port = 40_000;
  script.wait = (seconds) => {
    script.now += seconds * 1000;
  };
  script.session = (name, serverPort) => {
    const ids = [name, `X${name}`];
    const link = { next: [1, 1], missed: [] };
    const dial = () =>
      new Conversation([parseEndpoint(`203.0.113.5:${++port}`), parseEndpoint(`192.0.2.9:${serverPort}`)], (frame) =>
        script.frames.push(frame),
      );
    const note = (event) => script.records.push({ name, time: script.now, event });
    link.send = (side, type, text, seq = link.next[side]++) => {
      script.now += 20;
      if (!link.tcp) return link.missed.push([type, text, seq]);
      const bytes = encodeFix(version, [
        [35, type],
        [34, seq],
        [49, ids[side]],
        [52, utcTimestamp(script.now)],
        [56, ids[1 - side]],
        ...fields(text),
      ]);
      link.tcp.send(script.now, side, bytes);
      return script.records.push({ name, time: script.now, side, text: bytes.toString("latin1") });
    };
    link.connect = () => {
      link.tcp = dial();
      link.tcp.open(script.now);
      note("Connecting to 192.0.2.9");
    };
    link.logon = (text, reply) => {
      link.connect();
      link.send(0, "A", text);
      link.send(1, "A", reply);
      link.send(0, "0");
    };
    link.fail = () => {
      script.wait(1);
      link.tcp.reset(script.now, 1);
      link.tcp = undefined;
      note("Socket Error: Connection reset by peer.");
      for (const _ of [1, 2]) [script.wait(2), dial().refuse(script.now), note("Connecting to 192.0.2.9")];
      script.wait(2);
    };
    link.resend = (count = link.missed.length) => {
      link.send(0, "2", `7=${link.missed[0][2]} 16=0`);
      for (const [type, text, seq] of link.missed.splice(0).slice(0, count)) link.send(1, type, `43=Y ${text}`, seq);
    };
    link.gapFill = () => {
      const seqs = link.missed.splice(0).map(([, , seq]) => seq);
      link.send(0, "2", `7=${seqs[0]} 16=0`);
      link.send(1, "4", `43=Y 123=Y 36=${seqs.at(-1) + 1}`, seqs[0]);
    };
    link.logout = () => [link.send(0, "5"), link.send(1, "5"), link.tcp.close(script.now, 0), note("Disconnecting")];
    return link;
  };
  play(script);
  return script;
}

/** The whole script. `fault` names what goes wrong in it, with the section after an "@" where there are two. */
export function drill(fault = "", { cancelOnDisconnect = true, sections = [1, 2, 3, 4], ...options } = {}) {
  const old = options.version === "FIX.4.2";
  return fix(({ session, wait }) => {
    const [entry, copy] = [session("ITM", 19101), session("DC", 19102)];
    const live = new Map();
    let count = 0;
    const terms = ({ id, contract, tif }) => `11=${id} 37=O${id} 48=${contract} 59=${tif} 38=10 44=99.5 54=1 40=2`;
    const report = (order, text) => {
      const message = `${terms(order)} 17=E${++count} ${text}`;
      entry.send(1, "8", message);
      copy.send(1, "8", fault === "copy-differs" ? message.replace("32=10", "32=9") : message);
    };
    const submit = (contract, tif, accepted = true) => {
      const order = { id: `C${++count}`, contract, tif };
      entry.send(0, "D", terms(order).replace(/ 37=\w+/, ""));
      report(order, accepted ? "150=0 39=0 14=0" : "150=8 39=8");
      if (accepted) live.set(order.id, order);
    };
    const setUp = () => {
      for (const contract of ["FTSE", "CAC"])
        for (const tif of fault === "no-gtc" ? [0] : [0, 1]) submit(contract, tif);
    };
    const pull = (isPulled) => {
      for (const order of live.values()) if (isPulled(order) && live.delete(order.id)) report(order, "150=4 39=4");
    };
    const logon = cancelOnDisconnect ? "9902=1" : "";
    entry.logon(logon);
    copy.logon();
    if (sections.includes(1)) {
      setUp();
      entry.fail();
      pull(({ tif }) => (tif === 0 ? cancelOnDisconnect !== (fault === "limit-wrong") : fault === "gtc-pulled"));
      if (fault === "reset") Object.assign(entry, { next: [1, 1], missed: [] });
      entry.logon(fault === "reset" ? `${logon} 141=Y` : logon, fault === "reset" ? "141=Y" : "");
      if (entry.missed.length > 0) entry.resend(fault === "resend-short" ? 1 : undefined);
    }
    for (const [section, down, up] of [
      [2, "FTSE", "CAC"],
      [3, "CAC", "FTSE"],
    ].filter(([each]) => sections.includes(each))) {
      const is = (name) => fault === `${name}@${section}`;
      wait(15);
      setUp();
      wait(2);
      entry.send(1, "UC", `48=${down} 9901=0`);
      pull(
        ({ contract, tif }) =>
          tif === 0 && (contract === down ? cancelOnDisconnect && !is("kept") : is("others-pulled")),
      );
      submit(down, 0, is("accepted"));
      submit(up, 0, !is("rejected"));
      wait(2);
      entry.send(1, "UC", `48=${down} 9901=1`);
      if (!is("no-request")) {
        entry.send(0, "AF", `584=M${section} 585=7`);
        const listed = [...live.values()].slice(is("order-unreported") ? 1 : 0);
        for (const order of listed.slice(is("reply-short") ? 1 : 0)) {
          const last = order === listed.at(-1) ? "Y" : "N";
          entry.send(
            1,
            "8",
            `${terms(order)} ${old ? "20=3 150=0" : "150=I"} 39=0 14=${is("wrong-quantity") ? 5 : 0} 584=M${section} 911=${listed.length} 912=${last}`,
          );
        }
      }
      submit(down, 0, !is("restored-rejected"));
    }
    if (sections.includes(4)) {
      wait(15);
      setUp();
      copy.fail();
      report([...live.values()].at(-1), `150=${old ? 2 : "F"} 39=2 32=10 31=99.5 14=10`);
      copy.logon();
      if (fault === "copy-gap-filled") copy.gapFill();
      else if (fault !== "copy-no-resend") copy.resend();
      submit("FTSE", 0);
    }
    wait(15);
    entry.logout();
    copy.logout();
  }, options);
}

/** QuickFIX's files: a message log and an event log for each session. */
export function quickfixLogs({ records }, { prefix = (time) => `${utcTimestamp(time)}000000 : `, events = true } = {}) {
  const files = {};
  for (const { name, time, text, event } of records.filter(({ event }) => events || !event)) {
    const file = `FIX.4.4-${name}.${event ? "event" : "messages"}.current.log`;
    files[file] = `${files[file] ?? ""}${prefix(time)}${text ?? event}\n`;
  }
  return files;
}

export const judge = ({ frames }, options) => judgeFrames(ID, frames, { set: TAGS, ...options });

export async function judgeFiles(inputs, options) {
  const session = new Session(await prepare({ checklist: ID, set: TAGS, ...options }));
  return session.finish(await session.read(inputs));
}
