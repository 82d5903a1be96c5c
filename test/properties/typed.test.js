import { readFileSync } from "node:fs";
import { inspect } from "node:util";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readCsv } from "../../src/base/csv.ts";
import { formatNumbers, parseNumbers } from "../../src/base/ranges.ts";
import { formatDuration, parseDuration, parseTimeOfDay } from "../../src/base/time.ts";
import { parseValue } from "../../src/base/values.ts";
import { parseDate } from "../../src/base/zone.ts";
import { parseArea } from "../../src/fill/xlsx/address.ts";
import { parseEndpoint, parseSubnet } from "../../src/net/address.ts";
import { parseSums } from "../../src/pack/sums.ts";
import { readMappingFile } from "../../src/protocols/opra/routing/mapping-file.ts";
import { loadTable } from "../../src/protocols/opra/routing/table-file.ts";
import { SeriesKey } from "../../src/protocols/opra/series.ts";
import { compareInputs } from "../../src/run/compare.ts";
import { messageFilter } from "../../src/run/filter.ts";
import { routesOf } from "../../src/run/route.ts";
import { parseResult } from "../../src/run/stored.ts";
import { validate } from "../../src/schemas/validate.ts";
import { pcap } from "../support/captures.js";
import { file } from "../support/files.js";
import { holds, mistyped, PATIENT, recorded, unlessRefused } from "./support.js";

const WORDS = [
  "",
  "0",
  "-1",
  "1e999",
  "9".repeat(400),
  `${"9".repeat(400)}h`,
  "99999999999h",
  "constructor",
  "__proto__",
  "toString",
  "é",
  "\n",
  '"',
  ",",
  ".",
];
const YAML = [
  ...WORDS,
  "[]",
  "{}",
  "[[a]]",
  "{ a: b }",
  "&a [*a]",
  "&a { not: *a }",
  "*a",
  "<<",
  "? ",
  ": ",
  "- ",
  "$x",
  "$a.b",
  "!!binary a",
  "!!set {}",
  "25:00",
  "\t",
];

const CHECKLIST = `format: 1
id: own
title: Own
protocol: opra
zone: America/New_York
date: 2026-07-25
settings: { wait: { type: duration, default: 5m }, quiet: { type: numbers, default: 1-3 } }
define:
  resets:
    - { id: a, each: line, except: $quiet, when: { event: failover, as: f }, within: $wait, never: { event: quote },
        expect: [{ event: control, type: $type, must: { seq: { min: 1 }, line: $f.line } }] }
steps:
  - { id: 1, title: One, window: { from: 9:30, to: 10:00, tolerance: 1m }, checks: [{ use: resets, with: { type: K } }] }
  - { id: 2, title: Two, window: { from: 10:00 }, checks: [{ id: b, count: { event: trade, line: { not: 4 } } }] }
  - { id: 3, title: Three, ask: Well, boxes: [Yes, No] }
`;
const SITE = `firm: { name: Example }
settings: { requiredLines: 1-96, tolerance: 4m }
sources: { production: [192.0.2.0/24], dr: [198.51.100.0/24] }
lines: [{ line: 1, a: "233.252.0.1:11001" }]
`;
const MAP = `format: 1
cells:
  Cover!B3: { firm: name }
  "'My tests'!D2": { step: "1.1", field: answer }
  Data!C5: { message: 177, field: entries.2.price, where: { line: 96 }, input: a.pcap }
  Data!C6: { book: 1234, at: 130, of: oddLots, side: bid, level: 1, field: price }
tables: [Session 1]
`;
const shipped = (path) => readFileSync(path, "utf8").replace(/^#.*\n/gm, "");

describe("a mistyped file is read or refused:", PATIENT, () => {
  test.each([
    ["a checklist", 50, CHECKLIST],
    ["a site file", 10, SITE, "opra-series-mapping"],
    ["answers", 10, "1: { answer: pass, note: seen }\n2: { answer: soon, verdict: fail }\n", "opra-series-mapping"],
    ["a routing table", 60, shipped("checklists/tables/extended.yaml")],
    ["shared checks", 10, shipped("checklists/shared/hkex-mmdh.yaml")],
    ["a map", 40, MAP],
    ["a layout", 30, shipped("templates/opra-routing.yaml")],
  ])("%s", async (_name, runs, text, against) => {
    expect(await validate(file("own.yaml", text), against)).toMatchObject({ valid: true });
    await holds(runs, mistyped(text, YAML), (typed) => unlessRefused(() => validate(file("own.yaml", typed), against)));
  });

  test.each([
    ["a routing table in CSV", "Line,From,To\n1,A,SPX calls\n2,SPX puts,ZZZZZ\n", loadTable],
    [
      "a mapping file",
      "Symbol,Expiration,Reserved,Strike,Line\nSPY,U1826,,450.5,12\n",
      (path) => readMappingFile(path, new SeriesKey(), () => {}),
    ],
    ["a file of series", "Symbol,Month\nSPY,U\nF,A\n", async (path) => routesOf(await loadTable("extended"), path)],
  ])("%s", async (_name, text, read) => {
    await read(file("own.csv", text));
    await holds(30, mistyped(text, [...WORDS, ";", "\t", "\0", "\r", "sep=\n", 'sep="\n']), (typed) =>
      unlessRefused(() => read(file("own.csv", typed))),
    );
  });
});

describe("a mistyped export of a handler is compared or refused:", PATIENT, async () => {
  const capture = async (id, options) => file("day.pcap", pcap((await recorded(id, options)).frames.slice(0, 120)));
  const MMDH = await capture("hkex-mmdh", { section: ["2"] });
  const CCG = await capture("nyse-ccg-failure-recovery", { section: ["1"] });
  test.each([
    ["messages in CSV", MMDH, "Title;;\nSeq;MsgType;CurrencyRate;SendTime\n13;14;7,8125;09:00:02.001\n14;14;1,0875;\n"],
    ["messages in JSON", MMDH, '[{"seq":13,"currencyRate":7.8125},\n{"seq":12,"fields":{"lpBrokerNumbers":[9700]}}]'],
    ["books", MMDH, "Stock Code,Side,Level,Price,Qty,Seq\n700,Bid,1,9.74,100,60\n700,Ask,1,9.76,100,60\n"],
    ["orders", CCG, "ClOrdID,Status,CumQty,Price\nC1,New,0,10.5\nC2,Canceled,0,10.5\n"],
  ])("%s", async (_name, input, text) => {
    const compare = (typed) => compareInputs([input], { handler: [file("export.csv", typed)] });
    expect((await compare(text)).exports).toHaveLength(1);
    await holds(15, mistyped(text, [...WORDS, ..."{}[]:;\\", "null", "1e-999999999"]), (typed) =>
      unlessRefused(() => compare(typed)),
    );
  });
});

test("a damaged result.json is read or refused", PATIENT, async () => {
  const { frames, judge } = await recorded("hkex-mmdh", { only: ["2.1"] });
  const text = JSON.stringify(judge(frames));
  expect(parseResult(text, "result.json").verdict).toBe("pass");
  await holds(100, mistyped(text, [...WORDS, "null", "[]", "{}"]), (typed) =>
    unlessRefused(() => parseResult(typed, "result.json")),
  );
});

test("quoted CSV gives its cells back, with any separator, line end and encoding", PATIENT, () => {
  const cell = fc.string({ unit: fc.constantFrom(...'a1é,;|" \n'), maxLength: 5 }).map((text) => `x${text}x`);
  const rows = fc.array(fc.tuple(cell, cell, cell), { minLength: 1, maxLength: 4 });
  const forms = fc.tuple(
    rows,
    fc.constantFrom(...",;\t|"),
    fc.constantFrom("\n", "\r\n", "\r"),
    fc.constantFrom("utf8", "utf16le"),
  );
  return holds(40, forms, async ([rows, separator, end, encoding]) => {
    const text = rows.map((row) => row.map((each) => `"${each.replaceAll('"', '""')}"`).join(separator) + end).join("");
    const read = [];
    for await (const { cells } of readCsv(file("a.csv", Buffer.from(`\ufeff${text}`, encoding)))) read.push(cells);
    expect(read).toEqual(rows);
  });
});

describe("values", PATIENT, () => {
  test("a duration is read as it is written", () =>
    holds(200, fc.nat(400_000), (seconds) =>
      expect(parseDuration(formatDuration(seconds * 1000))).toBe(seconds * 1000),
    ));

  test("numbers are read as they are written", () =>
    holds(200, fc.uniqueArray(fc.nat(30)), (numbers) =>
      expect(parseNumbers(formatNumbers(numbers))).toEqual(numbers.toSorted((a, b) => a - b)),
    ));

  test("a time is the same on the 12-hour clock", () =>
    holds(200, fc.nat(86_399), (second) => {
      const clock = new Intl.DateTimeFormat("en-US", { timeZone: "UTC", timeStyle: "medium" });
      const written = [clock.format(second * 1000), new Date(second * 1000).toISOString().slice(11, 19)];
      expect(written.map(parseTimeOfDay)).toEqual([second, second]);
    }));

  test.each([
    ["an endpoint", "233.252.0.1:11001", parseEndpoint],
    ["a subnet", "192.0.2.0/24", parseSubnet],
    ["an area of a sheet", "$A$1:BC20", parseArea],
    ["a list of sums", `\\${"0a".repeat(32)}  a\\n.pcap\n`, parseSums],
    ["a filter", "1-24,96", (typed) => messageFilter({ line: typed })({ line: 1 })],
    [
      "a time to filter by",
      "10:00:00.5",
      (typed) => messageFilter({ from: typed })({ time: "2026-07-25T14:00:00.000000000Z" }),
    ],
    ["a condition", "price=9.5,9.70", (typed) => messageFilter({ where: [typed] })({ price: "9.7" })],
  ])("%s, mistyped, is read or refused", (_name, text, read) => {
    expect(read(text)).toBeTruthy();
    return holds(100, mistyped(text, [...WORDS, ...":/-$="]), async (typed) =>
      expect(inspect(await unlessRefused(() => read(typed)))).not.toMatch(/NaN|Infinity/),
    );
  });

  test("any text gives a finite value or none", () => {
    const text = fc.array(fc.constantFrom(...WORDS, ..."15:- hms", "pm", "2026", "Jul"), { maxLength: 5 });
    return holds(300, text, (parts) => {
      const typed = parts.join("");
      const values = [
        ...["number", "duration", "numbers"].flatMap((type) => parseValue(typed, type)),
        parseTimeOfDay(typed),
      ];
      expect(values.filter((value) => value !== undefined && !Number.isFinite(value))).toEqual([]);
      expect(parseDate(typed) ?? "2026-01-01").toMatch(/^\d{4}-\d\d-\d\d$/);
    });
  });
});
