import { readFileSync } from "node:fs";
import { join } from "node:path";
import Ajv from "ajv";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { packaged, packagedNames } from "../../src/base/package.ts";
import { starterText } from "../../src/run/starters.ts";
import { validate } from "../../src/schemas/validate.ts";
import { certsheet, file } from "../support/files.js";

const ajv = new Ajv({ strictTypes: true });
const read = (path) => readFileSync(packaged(path), "utf8");
const validators = {};

/** Where `data` breaks the shipped schema. */
function faults(name, data) {
  validators[name] ??= ajv.compile(JSON.parse(read(`schemas/${name}.schema.json`)));
  return validators[name](data) ? [] : validators[name].errors.map((each) => `${each.instancePath} ${each.message}`);
}

test.each([
  ...packagedNames("checklists").map((name) => ["checklist", name]),
  ...packagedNames("checklists/shared").map((name) => ["shared-checks", `shared/${name}`]),
])("the %s schema accepts %s", (schema, name) => {
  expect(faults(schema, parse(read(`checklists/${name}.yaml`)))).toEqual([]);
});

test.each([
  ["site", "firm: Example Trading\nsettings: { availabilityTag: 9901, requiredLines: [1, 2], strict: true, blank: }"],
  ["site", "firm: { phone: 5550100 }\nsources: { dr: 192.0.2.0/24 }\nlines: { line: 1, a: 233.252.0.1:11001 }"],
  ["answers", "4.4: Success\n5: { answer: 12, verdict: pass, note: }\n6:"],
  ["map", "format: 1\ntables: Tests\ncells: { A!B2: { book: 700, level: 1, side: bid, field: price } }"],
])("the %s schema accepts numbers, booleans, blanks and short forms", (schema, text) => {
  expect(faults(schema, parse(text))).toEqual([]);
});

test.each([
  ["checklist", "title: My", "titel: My"],
  ["checklist", "ask:", "aks:"],
  ["checklist", "within:", "withn:"],
  ["checklist", "to:", "too:"],
  ["checklist", "type: K", "tpye: K"],
  ["checklist", "seq: 1", "sqe: 1"],
  ["checklist", "protocol: opra", "protocol: oprah"],
  ["checklist", "zone:", "#"],
  ["site", "contact:", "contcat:"],
  ["site", "\nfirm:", "\nfrim:"],
  ["answers", "note:", "ntoe:"],
  ["map", "field:", "feild:"],
])("the %s schema refuses %j turned into %j", async (kind, right, wrong) => {
  const text = await starterText(kind, kind === "answers" ? "hkex-mmdh" : undefined, "new.yaml");
  expect(faults(kind, parse(text))).toEqual([]);
  expect(faults(kind, parse(text.replace(right, wrong)))).not.toEqual([]);
});

test.each(["opra-failover-2026", "hkex-mmdh", "nyse-ccg-failure-recovery"])(
  "the result schema accepts a run of %s and further keys, but no unknown verdict",
  (id) => {
    const { cwd } = certsheet(["demo", id, "--out", "out"]);
    const result = JSON.parse(readFileSync(join(cwd, "out/result.json"), "utf8"));
    expect(faults("result", result)).toEqual([]);
    const [step] = result.steps;
    for (const part of [result, result.checklist, result.totals, step, step.checks[0]]) part.later = {};
    expect(faults("result", result)).toEqual([]);
    step.verdict = "passed";
    expect(faults("result", result)).toEqual([expect.stringContaining("/steps/0/verdict")]);
  },
);

describe("init", () => {
  const addressIn = (text) => /^# yaml-language-server: \$schema=(\S+)\n/.exec(text)[1];

  test.each(["checklist", "site", "answers", "map"])("points a valid %s at its schema", async (kind) => {
    const text = await starterText(kind, "hkex-mmdh", file("new.yaml", ""));
    expect(readFileSync(new URL(addressIn(text)), "utf8")).toBe(read(`schemas/${kind}.schema.json`));
    expect(faults(kind, parse(text))).toEqual([]);
    const saved = file("my file.yaml", text.replaceAll("\n", "\r\n"));
    expect((await validate(saved, "hkex-mmdh")).kind).toContain(kind);
  });

  test("replaces the schema line of a checklist that it copies", async () => {
    const old = `# yaml-language-server: $schema=gone.json\r\n${read("templates/starters/checklist.yaml")}`;
    const text = await starterText("checklist", file("old one.yaml", old), "new.yaml");
    expect(text.match(/\$schema=.*/g)).toEqual([expect.stringContaining("checklist.schema.json")]);
  });
});

describe("validate", () => {
  test("counts no blank entry as an answer", async () => {
    const blank = await starterText("answers", "hkex-mmdh", "new.yaml");
    expect((await validate(file("a.yaml", blank))).summary).toBe("0 answers");
    expect((await validate(file("a.yaml", blank.replace("note:", "note: by phone")))).summary).toBe("1 answer");
  });

  test("warns of a file that a setting names and that a run could not read", async () => {
    const site = file("site.yaml", "settings: { table: gone.csv }");
    expect((await validate(site, "opra-symbol-distribution-2020")).warnings).toEqual([
      expect.stringMatching(/^a run would stop: .*gone\.csv/),
    ]);
  });

  test("says when --checklist had no bearing", async () => {
    expect((await validate("hkex-mmdh", "hkex-mmdh")).warnings).toEqual([expect.stringContaining("was not used")]);
  });
});
