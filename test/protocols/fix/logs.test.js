import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { UserError } from "../../../src/base/errors.ts";
import { Warnings } from "../../../src/base/warnings.ts";
import { decodeInputs } from "../../../src/run/decode.ts";
import { encodeFix, utcTimestamp } from "../../../src/simulate/fix/encode.ts";
import { file, folder } from "../../support/files.js";
import { drill, judge, judgeFiles, quickfixLogs } from "../../support/fix.js";
import { checkOf, stepOf, verdicts } from "../../support/judging.js";

const TRAFFIC = drill();
const MESSAGES = TRAFFIC.records.filter(({ text }) => text);
const EXPECTED = await judge(TRAFFIC);
const answers = ({ steps }) => steps.map(({ verdict, answer }) => [verdict, answer]);
const iso = (time, hours = 0) => new Date(time + hours * 3_600_000).toISOString();
const mapFiles = (files, change) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [name, change(text)]));
const oneLog = (line, records = MESSAGES) => ({ "app.log": records.map(line).join("") });

describe("gives the capture's answers, times included, from", () => {
  const logs = quickfixLogs(TRAFFIC);
  test.each(
    Object.entries({
      "QuickFIX's logs": logs,
      "Go's, with its event prefix": quickfixLogs(TRAFFIC, {
        prefix: (time) => `${iso(time).slice(0, -1).replaceAll("-", "/").replace("T", " ")}000 `,
      }),
      "log4j's in local time": quickfixLogs(TRAFFIC, {
        prefix: (time) => `${iso(time, 8).slice(0, -1).replace("T", " ").replace(".", ",")} INFO [QFJ Timer] - `,
      }),
      "one log with events that name their session, and no dates": oneLog(
        ({ name, time, text, event }) =>
          `[${iso(time, -10).slice(11, -1)}] ${text ?? `FIX.4.4:${name}->X${name}: ${event}`} (sent)\n`,
        TRAFFIC.records,
      ),
      ...Object.fromEntries(
        ["|", "^A", ";"].map((mark) => [
          `the delimiter ${mark}`,
          mapFiles(logs, (text) => text.replaceAll("\x01", mark)),
        ]),
      ),
      "CRLF with a byte-order mark": mapFiles(logs, (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`),
      "UTF-16": mapFiles(logs, (text) => Buffer.from(`\ufeff${text}`, "utf16le")),
      "UTF-16BE in gzip": mapFiles(logs, (text) => gzipSync(Buffer.from(`\ufeff${text}`, "utf16le").swap16())),
    }),
  )("%s", async (_name, files) => {
    const result = await judgeFiles([folder(files)]);
    expect([answers(result), result.warnings]).toEqual([answers(EXPECTED), []]);
    expect(checkOf(result, "1.5", "reconnection")).toMatchObject({
      observed: expect.stringContaining("2 failed"),
      evidence: [{ line: expect.any(Number) }],
    });
  });
});

describe("gives the capture's verdicts, with the loss marked approximate, from", () => {
  const split =
    (width) =>
    ({ time, text }) =>
      text
        .match(new RegExp(`.{1,${width}}`, "gs"))
        .map((part) => `(${iso(time).slice(11, -1)}) IN ${part}\r\n`)
        .join("");
  test.each(
    Object.entries({
      "message logs alone": quickfixLogs(TRAFFIC, { events: false }),
      "no line ends": oneLog(({ text }) => text),
      "other text between messages": oneLog(({ text }) => `GC pause 58=FIX 8=FIXED\n\nreceived <${text}>\n`),
      ...Object.fromEntries([31, 50, 77].map((width) => [`lines split at ${width}`, oneLog(split(width))])),
      "a file for each direction": Object.fromEntries(
        [0, 1].map((side) => [
          `${side}.log`,
          MESSAGES.filter((each) => each.side === side)
            .map(({ text }) => `${text}\n`)
            .join(""),
        ]),
      ),
      "a log that leaves heartbeats out": oneLog(({ text }) => (text.includes("\x0135=0\x01") ? "" : `${text}\n`)),
    }),
  )("%s", async (_name, files) => {
    const result = await judgeFiles([folder(files)]);
    expect([verdicts(result), result.warnings]).toEqual([verdicts(EXPECTED), []]);
    expect(stepOf(result, "1.2").checks[0].observed).toContain("approximate");
  });
});

async function decode(content) {
  const [messages, warnings] = [[], new Warnings()];
  await decodeInputs([file("a.log", content)], undefined, { message: (message) => messages.push(message) }, warnings);
  return { messages, warnings: warnings.list() };
}

const message = (type, ...more) =>
  encodeFix("FIX.4.4", [[35, type], [34, 1], [49, "A"], [56, "B"], [52, utcTimestamp(0)], ...more]).toString();

test("names tags and values, masks passwords, and reads a delimiter inside a value", async () => {
  const logon = message(
    "A",
    [95, 6],
    [96, "a|10=b"],
    [554, "hunter2"],
    [925, "hunter3"],
    [58, "x|y"],
    [59, 1],
  ).replaceAll("\x01", "|");
  const [decoded] = (await decode(logon)).messages;
  expect(decoded).toMatchObject({
    msgName: "Logon",
    valid: true,
    line: 1,
    text: expect.stringContaining("|96=***|554=***|925=***|58=x|y|"),
  });
  expect(decoded.fields.at(-2)).toEqual({ tag: 59, name: "TimeInForce", value: "1", meaning: "GoodTillCancel" });
});

test("keeps an anonymised message and skips a garbled one, each with a warning at its line", async () => {
  const { messages, warnings } = await decode(
    [message("0"), message("D").slice(0, 40), message("8").replace("49=A", "49=XXX"), message("5")].join("\n"),
  );
  expect(messages.map(({ msgType, valid, line }) => [msgType, valid, line])).toEqual([
    ["0", true, 1],
    ["8", false, 3],
    ["5", true, 4],
  ]);
  expect(warnings).toEqual([
    expect.stringMatching(/line 2: a garbled/),
    expect.stringMatching(/line 3: .*CheckSum is wrong/),
  ]);
});

test.each(["\n", ""])("reads a log that is longer than the reader's chunks (line end %j)", async (end) => {
  const { messages, warnings } = await decode(
    `${"x".repeat(1_500_000)}${(message("B", [58, "y".repeat(900)]) + end).repeat(3000)}`,
  );
  expect([messages.length, warnings]).toEqual([3000, []]);
});

test("no damage to a log crashes or hangs the judge", async () => {
  const log = Buffer.from(Object.values(quickfixLogs(TRAFFIC)).join(""));
  const edits = fc.array(fc.tuple(fc.nat(log.length - 1), fc.constantFrom(..."0189=\n\x01|AY-\xff")), {
    minLength: 1,
    maxLength: 60,
  });
  const survives = fc.asyncProperty(edits, async (changes) => {
    const bytes = Buffer.from(log);
    for (const [at, character] of changes) bytes.write(character, at, "latin1");
    const outcome = await judgeFiles([file("a.log", bytes)]).catch((error) => error);
    expect(outcome instanceof UserError || outcome.steps?.length === 24, outcome.stack).toBe(true);
  });
  await fc.assert(survives, { numRuns: 60, seed: 7 });
});
