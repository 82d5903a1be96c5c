import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { groupOf, movesBetween } from "../../../src/protocols/opra/routing/table.ts";
import { loadTable } from "../../../src/protocols/opra/routing/table-file.ts";
import { pcap } from "../../support/captures.js";
import { certsheet, file } from "../../support/files.js";
import { failed, judgeFrames, stepOf, verdicts } from "../../support/judging.js";
import { at, onLine, quote, SPY, trade } from "../../support/opra.js";

/** Where each line starts, by the notice: a symbol, with the month code of its first group if it is split. */
const SHARED =
  "A ABR ALC AMZN AMZN:B AMZN:M AMZN:N AMZNA B BK BKNG:M CFA CMI CSCO DE DRN ESTC FBC GDXJ GOOG:M GTLS IBB ITW JBL KO:N LUV MGP MSM NFLX:M NUGT:M ORI PPC QQQ:M ROKU:M SEA SOXL SPY SPY:B SPY:M SPY:N SPYA";
const STARTS = {
  "2020-03-09": `${SHARED} TECL TPR TWLO UPRO VMW WMT XLP`,
  "2020-04-06": `${SHARED} TELM TSLA TSLA:M TSLAA USP WDD XLQ`,
  extended: "A SPX:M U VIX:M",
};
const GROUPS = ["ACEGIK", "BDFHJL", "MOQSUW", "NPRTVX"];

/** The symbol just before this one. */
function before(symbol) {
  const last = symbol.charCodeAt(symbol.length - 1);
  return last === 65 ? symbol.slice(0, -1) : (symbol.slice(0, -1) + String.fromCharCode(last - 1)).padEnd(5, "Z");
}

test.each(Object.entries(STARTS))(
  "table %s changes line at every boundary of the notice, in every month",
  async (name, starts) => {
    const table = await loadTable(name);
    const first = name === "extended" ? 91 : 1;
    const lines = (symbol, months) => [
      ...new Set(
        [...months].flatMap((month) =>
          [symbol, `${symbol.slice(0, 5)}1`].map((each) => table.lineOf(each, groupOf(month))),
        ),
      ),
    ];
    starts.split(" ").forEach((start, index) => {
      const [symbol, month = "A"] = start.split(":");
      const group = GROUPS.findIndex((months) => months.includes(month));
      expect([start, lines(symbol, GROUPS[group])]).toEqual([start, [first + index]]);
      if (index > 0)
        expect([start, group > 0 ? lines(symbol, GROUPS[group - 1]) : lines(before(symbol), GROUPS[3])]).toEqual([
          start,
          [first + index - 1],
        ]);
    });
    expect([table.lineOf("ZZZZZ", 3), table.lineOf("1RSTU", 2)]).toEqual([
      first + starts.split(" ").length - 1,
      first + 3,
    ]);
  },
);

test("only lines 41 to 48 change in April", async () => {
  const moves = movesBetween(await loadTable("2020-03-09"), await loadTable("2020-04-06"));
  expect(moves[0]).toEqual({ from: "TECL", to: "TELLZ", oldLine: 42, newLine: 41 });
  expect(Math.min(...moves.flatMap(({ oldLine, newLine }) => [oldLine, newLine]))).toBe(41);
});

describe("a user's table", () => {
  const PLAIN = "Line,From,To\n1,A,KO even calls\n2,ko odd puts,ZZZZZ\n";
  test.each([
    ["t.yaml", "ranges: [{ line: 1, from: A, to: KO calls }, { line: 2, from: KO puts, to: ZZZZZ }]"],
    ["t.csv", PLAIN],
    ["t.csv", Buffer.from(`\ufeffOur table\r\n\r\n${PLAIN.replaceAll(",", "\t").toUpperCase()}`, "utf16le")],
    [
      "t.csv",
      "sep=;\nLine;Beginning Range;a;b;c;d;Ending Range;a;b;c;d\n1;A;X;X;X;X;KO;X;X;;\n2;KO;;;X;X;ZZZZZ;X;X;X;X\n;;;;\n",
    ],
  ])("loads from %s (%#)", async (name, content) => {
    const table = await loadTable(file(name, content));
    expect([1, 2].map((group) => table.lineOf("KO", group))).toEqual([1, 2]);
  });

  test.each([
    [PLAIN.replace("odd puts", "even puts"), /line 3: there is a hole: no line has KO odd puts/],
    [PLAIN.replace("ko odd puts", "KO"), /line 3: line 2 overlaps line 1 from KO; start it at KO odd puts/],
    [PLAIN.replace("ZZZZZ", "ZZZZ"), /no line has ZZZZA/],
    ["a,b\n1,2", /no ranges under a header/],
  ])("is refused for a hole or an overlap (%#)", async (content, message) => {
    await expect(loadTable(file("t.csv", content))).rejects.toThrow(message);
  });
});

test("route answers for one series, and for a file of them", () => {
  expect(JSON.parse(certsheet(["route", "tsla", "--month", "m", "--table", "2020-03-09", "--json"]).stdout).line).toBe(
    43,
  );
  expect(certsheet(["route", "--file", file("s.csv", "Month;Symbol\nM;TSLA\n;SPY\n")]).stdout).toBe(
    "symbol,month,line\nTSLA,M,44\nSPY,,37\n",
  );
  expect(certsheet(["route", "TSLA", "--month", "Z"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("not a month code"),
  });
});

/** The frames of each line's messages, between a Start of Day and a Line Integrity message two minutes later. */
const traffic = (byLine, { bare } = {}) =>
  Object.entries(byLine)
    .flatMap(([line, messages]) =>
      onLine(
        (sender) => [
          line !== bare && sender.startOfDay(at("09:00")),
          sender.send(at("09:01"), messages),
          line !== bare && sender.integrity(at("09:02")),
        ],
        { line: Number(line) },
      ),
    )
    .sort((a, b) => a.time - b.time);
const index = (symbol) => ({ category: "Y", symbol, indexValue: "1.0" });
const ADMIN = { category: "C", text: "hello" };

describe("the symbol distribution test", () => {
  const ID = "opra-symbol-distribution-2020";
  const GOOD = {
    4: [ADMIN, trade({ symbol: "1RSTU" })],
    37: [quote(), index("SPY")],
    44: [trade({ symbol: "TSLA1", putCall: "P" })],
    92: [quote()],
    94: [ADMIN],
  };

  test.each([
    ["1", traffic(GOOD, { bare: "44" })],
    ["2", traffic({ ...GOOD, 38: [quote()] })],
    ["3", traffic({ ...GOOD, 5: [ADMIN] })],
    ["3", traffic({ ...GOOD, 1: [trade({ symbol: "1RSTU" })] })],
    ["4", traffic({ ...GOOD, 38: [index("SPY")] })],
    ["5", traffic({ ...GOOD, 91: [quote()] })],
    ["5", traffic({ ...GOOD, 91: [ADMIN] })],
    ["5", traffic({ ...GOOD, 91: [index("VIX")] })],
  ])("fails step %s alone for what breaks its rule (%#)", async (step, frames) => {
    expect(failed(await judgeFrames(ID, frames))).toEqual([step]);
  });

  test("does not pass when a message that cannot be decoded may hide a misrouted one", async () => {
    const result = await judgeFrames(ID, traffic({ ...GOOD, 38: [{ category: "z" }, quote()] }));
    expect(stepOf(result, 2)).toMatchObject({ verdict: "not-observed" });
    expect(stepOf(result, 2).checks[0].observed).toMatch(/could not be decoded to its end/);
  });

  test("says when the traffic fits the March table, which a setting can pick", async () => {
    const frames = traffic({ 43: [trade({ symbol: "TSLA", putCall: "P" })] });
    const result = await judgeFrames(ID, frames);
    expect(stepOf(result, 2).checks[0].observed).toMatch(/fits table 2020-03-09 .*March.*TSLA on line 43, not 44/);
    expect(result.drafts["confirmation.txt"]).toMatch(/^DO NOT SEND/);
    expect(verdicts(await judgeFrames(ID, frames, { set: ["table=2020-03-09"] }))).toMatchObject({
      2: "pass",
      3: "not-observed",
      4: "not-observed",
      5: "not-observed",
    });
  });

  test("drafts the confirmation when it passes", () => {
    const site = file("s.yaml", "firm: { name: Example Trading, phone: +1 555 0100 }");
    const { status, cwd } = certsheet(["run", ID, file("a.pcap", pcap(traffic(GOOD))), "--site", site, "--out", "o"]);
    expect([status, readFileSync(join(cwd, "o/confirmation.txt"), "utf8")]).toEqual([
      0,
      expect.stringMatching(/^To: .*\[contact: fill in\].*Example Trading.*\+1 555 0100.*2026-07-25/s),
    ]);
  });
});

describe("routing by series mapping", () => {
  const mapping = (mappedLine, more) => ({ category: "R", type: "A", ...SPY, strike: "450.000", mappedLine, ...more });
  const GOOD = { 4: [ADMIN, index("SPX")], 7: [mapping(7), quote()], 220: [mapping(7)] };
  const run = (byLine, rows = "Symbol,Expiration,,Strike,Line,\nSPY,I1826,,450.00,7,\n") =>
    judgeFrames("opra-series-mapping", traffic(byLine), { set: rows ? [`mappingFile=${file("m.csv", rows)}`] : [] });

  test("passes when traffic, messages and file agree, and waits for a file that is not named", async () => {
    expect((await run(GOOD)).verdict).toBe("pass");
    expect(verdicts(await run(GOOD, ""))).toMatchObject({ 2: "pass", 4: "pending" });
  });

  test.each([
    [["1"], { ...GOOD, 220: [mapping(8)] }],
    [["2", "4"], { ...GOOD, 8: [trade()] }],
    [["3"], { ...GOOD, 8: [trade({ symbol: "NEW" })] }],
    [["4"], { 4: GOOD[4], 8: [mapping(8), quote()] }],
    [["5"], { ...GOOD, 9: [index("SPX")] }],
  ])("fails %j for what breaks the rule", async (steps, byLine) => {
    expect(failed(await run(byLine))).toEqual(steps);
  });

  test("does not pass when a message that cannot be decoded may hide a misrouted one", async () => {
    expect(verdicts(await run({ ...GOOD, 8: [{ category: "z" }, trade()] }))).toMatchObject({ 2: "not-observed" });
  });

  test("names the row of a file that it cannot read", async () => {
    await expect(run(GOOD, "SPY,2026-09-18,,450,7,")).rejects.toThrow(
      /line 1: "2026-09-18" is not an Expiration Block/,
    );
  });
});
