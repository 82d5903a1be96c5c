import { describe, expect, test } from "vitest";
import { parseNumbers } from "../../src/base/ranges.ts";
import { parseDuration } from "../../src/base/time.ts";
import { parseValue } from "../../src/base/values.ts";
import { YamlFile } from "../../src/base/yaml/yaml-file.ts";
import { loadSite } from "../../src/checklist/site.ts";
import { FIN, RST } from "../../src/net/packet.ts";
import { describeBody } from "../../src/protocols/opra/describe.ts";
import { readMappingFile } from "../../src/protocols/opra/routing/mapping-file.ts";
import { loadTable } from "../../src/protocols/opra/routing/table-file.ts";
import { routesOf } from "../../src/run/route.ts";
import { file } from "../support/files.js";
import { checkOf, stepOf } from "../support/judging.js";
import { judge as judgeMmdh, mmdh } from "../support/mmdh.js";
import { recorded, without } from "./support.js";

const [PROTOCOL, FLAGS, PAYLOAD] = [23, 47, 54];

describe("a CCG step that failed is not passed when the capture loses", () => {
  const has =
    (...fields) =>
    ({ bytes }) =>
      fields.every((field) => bytes.includes(`\x01${field}\x01`));
  const rejects = (frames) => frames.filter((frame) => has("35=3")(frame) || has("35=j")(frame));
  const firstReport = (order) => (frames) => [frames.find(has("35=8", `11=${order}`))];
  const fromPullToLogout = (frames) =>
    frames.slice(frames.findIndex(has("35=UC")) + 1, frames.findIndex(has("35=5")) + 1);

  test.each([
    ["the client's Reject of the UC", "rejects-availability@2.1", rejects],
    ["the client's Rejects of the status reports", "rejects-status-reports@2.6", rejects],
    ["the client's Rejects of the resent reports", "rejects-resent-reports@1.6", rejects],
    ["the acceptance of an order that is wrongly kept", "wrong-limit-orders@2.3", firstReport("C2")],
    ["the acceptance of an order that is wrongly pulled", "wrong-gtc-orders@2.3", firstReport("C1")],
    ["all from the cancels to the client's Logout", "other-orders-pulled@2.2", fromPullToLogout],
    ["a report before a reply that omits an order", "status-omits-order@2.6", firstReport("C3")],
    ["a report before a reply with an unreported fill", "status-shows-unreported-fill@2.6", firstReport("C3")],
    ["the acceptance of an order with an unreported fill", "status-shows-unreported-fill@2.6", firstReport("C1")],
  ])("%s", async (_name, fault, pick) => {
    const step = fault.split("@")[1];
    const { frames, judge } = await recorded("nyse-ccg-failure-recovery", { section: [step[0]], fault });
    const lost = pick(frames);
    const kept = frames.filter((frame) => !lost.includes(frame));
    expect(kept.length).toBeLessThan(frames.length);
    expect(stepOf(judge(kept), step).verdict).not.toBe("pass");
  });
});

test("a fill with neither ExecID nor CumQty is named in words", async () => {
  const { frames, judge } = await recorded("nyse-ccg-failure-recovery", { section: ["4"] });
  const { bytes } = frames.findLast(({ bytes }) => bytes.includes("\x01150=F\x01"));
  const text = bytes.toString("latin1").replaceAll("\x0117=", "\x0171=").replaceAll("\x0114=", "\x0141=");
  bytes.write(text, "latin1");
  const trades = JSON.stringify(judge(frames).tables.trades);
  expect([trades.includes("with no ExecID"), trades.includes("undefined")]).toEqual([true, false]);
});

test("an input line's time away counts from when it was last heard, if its end was not captured", async () => {
  const options = { lines: "1", role: "participant", only: ["3"], fault: "slow-return@3" };
  const { frames, judge } = await recorded("opra-failover-2026", options);
  const isTcp = ({ bytes }) => bytes[PROTOCOL] === 6;
  const end = frames.find((frame) => isTcp(frame) && frame.bytes[FLAGS] & (FIN | RST));
  const verdictWithout = (lost) => stepOf(judge(frames.filter((frame) => !lost(frame))), 3).verdict;
  expect(verdictWithout((frame) => frame === end)).toBe("fail");
  // It never comes back.
  expect(verdictWithout((frame) => isTcp(frame) && frame.number >= end.number)).toBe("not-observed");
});

test("an MMDH message whose MsgSize is too small is undecodable, though its frame is long enough", async () => {
  const { frames, judge } = await recorded("hkex-mmdh", { section: ["2"] });
  const indexData = Buffer.from([112, 0, 71, 0]);
  const { bytes } = frames.findLast(({ bytes }) => bytes.includes(indexData, PAYLOAD));
  bytes[bytes.lastIndexOf(indexData)] = 91;
  const { warnings, verdict } = judge(frames);
  expect([verdict, warnings.join()]).toEqual([
    "fail",
    expect.stringContaining("has 91 bytes where its layout needs 112"),
  ]);
});

test.each([
  ["the frame before it is lost", (short) => [[short - 2, short - 2]], "5.1"],
  ["the capture starts with it", (short) => [[1, short - 1]], "5.10"],
])("an MMDH message that is too short still fails when %s", async (_name, lost, step) => {
  const { frames, judge } = await recorded("hkex-mmdh", { section: ["2"], fault: `short-message@${step}` });
  const [{ frame }] = checkOf(judge(frames), step, "decodes").evidence;
  const result = judge(without(frames, lost(frame)));
  expect(checkOf(result, step, "decodes")?.observed).toMatch(/has 8 bytes where its layout needs/);
  expect(stepOf(result, step).verdict).toBe("fail");
});

test("a stale InternalSeqNum does not pass when the capture loses the last data before the client closed", async () => {
  const { frames, judge } = await recorded("hkex-mmdh", { section: ["3"], fault: "stale-sequence-number@6.2" });
  const { evidence } = stepOf(judge(frames), "6.2").checks.find(({ verdict }) => verdict === "fail");
  const closed = Math.min(...evidence.map(({ frame }) => frame));
  const lastData = frames.findLast(({ number, bytes }) => number < closed && bytes.length > PAYLOAD + 20);
  expect(stepOf(judge(frames.filter((frame) => frame !== lastData)), "6.2").verdict).toBe("not-observed");
});

describe("when the capture does not show who ended an MMDH connection", () => {
  const fromServer = ({ bytes }) => bytes.readUInt16BE(34) === 55100;
  const ends = ({ bytes }) => bytes[FLAGS] & FIN;
  const verdictOf = async (frames, id) => stepOf(await judgeMmdh(frames), id).verdict;

  test("a refresh that failed is not passed for a later one", async () => {
    const { frames, judge } = await recorded("hkex-mmdh", { section: ["3"], fault: "no-refresh-complete@6.1" });
    const kept = frames.toSpliced(frames.findIndex(ends), 1);
    expect([frames, kept].map((some) => stepOf(judge(some), "6.1").verdict)).toEqual(["fail", "not-observed"]);
  });

  test("a failover that was late is not passed for a later one", async () => {
    const frames = mmdh((script) => {
      let link = script.connect().logon(0).data();
      for (const away of [90, 10]) {
        link.close(1);
        script.wait(away);
        link = script.connect().logon(0, { from: script.last }).data();
      }
    });
    const kept = frames.toSpliced(frames.findIndex(ends), 1);
    expect([await verdictOf(frames, "8.1"), await verdictOf(kept, "8.1")]).toEqual(["fail", "not-observed"]);
  });

  test("a client's own close after lost heartbeats is no failover", async () => {
    const frames = mmdh((script) => {
      script.connect().logon(0).data().idle(4).close();
      script.connect().logon(0, { from: script.last }).data();
    });
    const kept = frames.filter((frame) => !(fromServer(frame) && frame.bytes.length === PAYLOAD + 20));
    expect(await verdictOf(kept, "8.1")).toBe("not-observed");
  });
});

describe("YAML", () => {
  test.each([
    ["a: &a [*a]", /alias is inside what it stands for/],
    [`a: ${"[".repeat(200)}${"]".repeat(200)}`, /nested over 50 deep/],
    [`a: &a x\nb: [${"*a,".repeat(1001)}]`, /over 1000 aliases/],
    ["a: 1\nb: { c: 1, c: 2 }", /2:12.*given twice/s],
  ])("%#: what cannot be walked is refused", (text, message) => {
    expect(() => new YamlFile("a.yaml", text)).toThrow(message);
  });
});

test.each([
  ["banana: 1", 'unknown key "banana"'],
  ["firm: Example\n: { a: 1 }", 'unknown key ""'],
  ["frim: Example\nfirm: { banana: 1 }", /unknown key "frim".*unknown key "banana"/s],
])("an unknown key is named in %j", (text, message) =>
  expect(loadSite(file("site.yaml", text))).rejects.toThrow(message),
);

test("an index message of an unknown type is described without its values", () => {
  expect(describeBody({ seq: 1, participant: "O", category: "Y", type: "A", symbol: "SPX" })).toMatch(/index {2}SPX$/);
});

test("a file of series with months and no symbols is refused", async () => {
  const routes = routesOf(await loadTable("extended"), file("series.csv", "Month\nU\n"));
  await expect(routes).rejects.toThrow('no column "symbol"');
});

test("an amount that is too large to reckon with is refused", () => {
  const read = [
    parseDuration("99999999999h"),
    parseValue("9".repeat(400), "number"),
    parseNumbers("1-40000,".repeat(100_000)),
  ];
  expect(read).toEqual([undefined, undefined, undefined]);
});

describe("a mapping file", () => {
  async function read(text) {
    const rows = [];
    const key = { set: (symbol, _expiration, strike, decimals) => rows.push(symbol, strike / 10 ** decimals) };
    await readMappingFile(file("mapping.csv", text), key, (line) => rows.push(line));
    return rows;
  }

  test.each(["Line,Strike Price,Symbol,Expiration Block\n12,450.5,SPY,U1826", "SPY;U1826;;450,5;12.0"])(
    "is read from %j",
    async (text) => {
      expect(await read(text)).toEqual(["SPY", 450.5, 12]);
    },
  );

  test.each([
    ["SPY\tU1826\t\t1,225\t12", /line 1: the comma .* thousands or decimals/],
    ["SPY,U1826,,.,12", /"\." is not a strike price/],
  ])("is refused with %j", (text, message) => expect(read(text)).rejects.toThrow(message));
});
