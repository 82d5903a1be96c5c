import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { catalogue } from "../../src/checklist/catalogue.ts";
import { prepare } from "../../src/run/prepare.ts";
import { validate } from "../../src/schemas/validate.ts";
import { file, folder } from "../support/files.js";

const HEAD = "format: 1\nid: t\nprotocol: opra\ndate: 2026-07-25\nzone: America/New_York\n";
const withCheck = (check, top = "") => `${HEAD}steps:\n  - id: 1\n    title: T\n    checks:\n      - ${check}\n${top}`;
const BUILT_IN = "opra-failover-2026";

const mistakeIn = (text, against) =>
  validate(file("my.yaml", text), against).then(
    () => undefined,
    (error) => error,
  );

test("every built-in checklist is valid, and is filed under its id", async () => {
  for (const { id } of await catalogue()) expect(await validate(id)).toMatchObject({ kind: "checklist", warnings: [] });
});

test("a mistake is shown under its line with a suggestion", async () => {
  const { message } = await mistakeIn(withCheck("{ id: c, expect: { event: contol, type: P } }"));
  expect(message.replace(/--> .*my.yaml/, "--> my.yaml").split("\n")).toEqual([
    'no event "contol" in protocol opra',
    "  --> my.yaml:10:35",
    "10 |       - { id: c, expect: { event: contol, type: P } }",
    '   |                                   ^^^^^^ did you mean "control"?',
  ]);
});

describe("points at", () => {
  test.each([
    ["an unknown field", withCheck("{ id: c, expect: { event: control, stie: dr } }"), "stie", /"site"/],
    [
      "a value that the field cannot take",
      withCheck("{ id: c, expect: { event: control, site: prodution } }"),
      "prodution",
      /"production"/,
    ],
    ["an unknown key", withCheck("{ id: c, expct: { event: control } }"), "expct", /"expect"/],
    [
      "a key that would be ignored",
      withCheck("{ id: c, count: { event: trade }, until: { event: quote } }"),
      "until",
      /remove it/,
    ],
    [
      "a time limit with no trigger",
      withCheck("{ id: c, never: { event: trade }, within: 5m }"),
      "within",
      /add "when"/,
    ],
    [
      "a duration with no unit",
      withCheck("{ id: c, when: { event: trade }, expect: { event: quote }, within: 5 }"),
      "5",
      /90s or 5m/,
    ],
    ["a check with nothing to check", withCheck("{ id: c }"), "{ id: c }", /add expect, never/],
    ["an empty list of events", withCheck("{ id: c, expect: [] }"), "[]", /name one/],
    ["an `every` that asserts nothing", withCheck("{ id: c, every: { event: gap } }"), "{ event: gap }", /must/],
    ["an unknown definition", withCheck("use: outgae", "include: opra-failover"), "outgae", /"outage"/],
    [
      "an unknown parameter",
      withCheck("{ use: site-failover, with: { resetto: 1 } }", "include: opra-failover"),
      "resetto",
      /"resetTo"/,
    ],
    [
      "a bad parameter where it was written",
      withCheck("{ use: site-failover, with: { resetTo: one } }", "include: opra-failover"),
      "one",
      /not a number/,
    ],
    ["a definition that uses itself", withCheck("use: a", "define: { a: { use: a } }"), "a", /circle/],
    ["an unknown name", withCheck("{ id: c, expect: { event: control, seq: $it.seq } }"), "$it.seq", /as: it/],
    [
      "a window that runs backwards",
      withCheck("{ id: c, window: { from: 11:00, to: 1:00 }, never: { event: gap } }"),
      "1:00",
      /PM/,
    ],
    [
      "a misspelt key, and not the key that it leaves missing",
      HEAD.replace("zone", "zome").concat("steps: []"),
      "zome",
      /"zone"/,
    ],
    ["a later format", withCheck("{ id: c }").replace("format: 1", "format: 2"), "2", /newer certsheet/],
    ["a tab", "firm:\n\tname: X", "\t", /spaces/],
    ["a site file's key", "firm: { name: X }\nsorces: {}", "sorces", /"sources"/],
    ["a site file's setting", "settings: { requiredLine: 1 }", "requiredLine", /"requiredLines"/],
    ["an address", "lines: [{ line: 1, a: 233.252.0.300:1 }]", "233.252.0.300:1", /233.252.0.1:11001/],
    [
      "an address given twice",
      "lines: [{ line: 1, a: 233.252.0.1:1, b: 233.252.0.1:1 }]",
      "233.252.0.1:1",
      /own group/,
    ],
    ["sites that overlap", "sources: { production: 192.0.2.0/24, dr: 192.0.2.128/25 }", "192.0.2.128/25", /overlaps/],
    ["an answer to no step", "9: pass", "9", /choose from 1, 2/],
    ["an answer that gives no verdict", "1: maybe", "maybe", /pass or fail/],
    ["a note that a comma cut", "1: { answer: pass, note: fine, said the desk }", "said the desk", /quotes/],
    [
      "a layout's column",
      "format: 1\ntitle: T\npaper: a4\nsheets: { name: S, rows: gaps, columns: { header: H, value: frm, width: 5 } }",
      "frm",
      /"from"/,
    ],
  ])("%s", async (_name, text, culprit, advice) => {
    const { mistakes, message } = await mistakeIn(text, BUILT_IN);
    expect(mistakes.map(({ source, column, length }) => source.substr(column - 1, length))).toEqual([culprit]);
    expect(message).toMatch(advice);
  });
});

test("ids, times and phone numbers are kept as typed, with no quotes", async () => {
  const step = (id) => `  - { id: ${id}, title: T, window: { from: 10:00, to: 1:30 PM }, ask: Well? }\n`;
  const { checklist, site, answers } = await prepare({
    checklist: file("c.yaml", `${HEAD}steps:\n${step("5.1")}${step("5.10")}`),
    site: file("s.yaml", "firm: { name: No, phone: +015550100 }"),
    answers: file("a.yaml", "5.10: yes"),
  });
  expect(checklist.steps.map(({ id }) => id)).toEqual(["5.1", "5.10"]);
  expect(new Date(checklist.steps[0].window.to).toISOString()).toBe("2026-07-25T17:30:00.000Z");
  expect([site.firm, [...answers.keys()]]).toEqual([{ name: "No", phone: "+015550100" }, ["5.10"]]);
});

test("keys and fixed words are read in any letter case, and a date may name its month", async () => {
  const text = withCheck("{ ID: c, Expect: { event: control, site: DR } }")
    .replace("protocol: opra", "Protocol:\u00a0OPRA")
    .replace("2026-07-25", "July 25, 2026");
  expect((await prepare({ checklist: file("c.yaml", text) })).checklist).toMatchObject({
    protocolId: "opra",
    date: "2026-07-25",
  });
});

describe("a file gives the same result", () => {
  const text = "firm:\r\n  name: Société 測試\r\n";
  test.each([
    ["in UTF-8 with a byte-order mark", Buffer.from(`\ufeff${text}`)],
    ["in UTF-16LE", Buffer.from(`\ufeff${text}`, "utf16le")],
    ["in UTF-16BE", Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
    ["in UTF-16 with no mark", Buffer.from(text, "utf16le")],
  ])("%s", async (_name, bytes) => {
    expect((await prepare({ checklist: BUILT_IN, site: file("s.yaml", bytes) })).site.firm.name).toBe("Société 測試");
  });

  test("or, in a code page, names the line", async () => {
    expect((await mistakeIn(Buffer.from("firm:\n  name: Société", "latin1"))).message).toMatch(
      /line 2 .*save the file as UTF-8/,
    );
  });
});

test("a file of aliases that would fill the memory is refused", async () => {
  const levels = Array.from(
    { length: 12 },
    (_, level) => `k${level + 1}: &k${level + 1} [${`*k${level}, `.repeat(9)}]`,
  );
  expect((await mistakeIn(["k0: &k0 [x]", ...levels].join("\n"))).message).toMatch(/alias/i);
});

test("checks are shared between files, with parameters", async () => {
  const home = folder({
    "lib/common.yaml":
      "format: 1\nprotocol: opra\ndefine:\n  seen: { id: seen, expect: { event: control, type: $kind } }",
    "c.yaml": withCheck("{ use: seen, with: { kind: [k, P] } }", "include: lib/common.yaml"),
  });
  const { checklist } = await prepare({ checklist: join(home, "c.yaml") });
  expect(checklist.steps[0].checks[0].expected).toBe("control message with type K or P");
});

test("--set goes before the site file, and that before the checklist", async () => {
  const site = file("s.yaml", "settings: { tolerance: 1m, streamLag: 3s, venueTag: 1 }");
  const { checklist, warnings } = await prepare({ checklist: BUILT_IN, site, set: ["tolerance=2 min"] });
  const values = ["tolerance", "streamLag", "quietLines"].map((name) => checklist.settings.get(name).value);
  expect(values).toEqual([120_000, 3000, [220]]);
  expect(warnings.list()).toEqual([expect.stringContaining('"venueTag" is no setting')]);
});

test("--only takes lists and ranges", async () => {
  const { checklist, omitted } = await prepare({ checklist: BUILT_IN, only: ["8,2-4"] });
  expect([checklist.steps.map(({ id }) => id).join(), omitted.join()]).toEqual(["2,3,4,8", "1,5,6,7"]);
});

test.each([
  [{ checklist: "opra-failover-2062" }, /did you mean "opra-failover-202/],
  [{ checklist: "opra-failover" }, /choose from opra-failover-2020 or opra-failover-2026/],
  [{ checklist: "day.pcap" }, /the checklist comes first/],
  [{ set: ["tolerence=1m"] }, /did you mean "tolerance"/],
  [{ set: ["tolerance=soon"] }, /length of time/],
  [{ set: ["tolerance"] }, /NAME=VALUE/],
  [{ date: "07/12/2026" }, /2026-07-25/],
  [{ date: "2026-02-30" }, /2026-07-25/],
  [{ only: ["9"] }, /no step "9"/],
  [{ section: ["1"] }, /no sections/],
  [{ role: "subscribr" }, /did you mean "subscriber"/],
])("refuses %j", async (options, message) => {
  await expect(prepare({ checklist: BUILT_IN, ...options })).rejects.toThrow(message);
});
