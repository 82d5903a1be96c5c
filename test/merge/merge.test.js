import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import ExcelJS from "exceljs";
import { describe, expect, test } from "vitest";
import { merge } from "../../src/merge/merge.ts";
import { writeFolder } from "../../src/report/folder.ts";
import { renderWorkbook } from "../../src/report/workbook/index.ts";
import { certsheet, file, folder } from "../support/files.js";
import { drill, ID, TAGS } from "../support/fix.js";
import { stepOf } from "../support/judging.js";
import { mmdh, PRIMARY, SECONDARY } from "../support/mmdh.js";
import { day } from "../support/opra.js";
import { capture, saveRun } from "../support/runs.js";

const logon = mmdh(({ connect }) => connect().logon(0).data());
const failover = (seconds, server = SECONDARY) =>
  mmdh((script) => {
    script.connect().logon(0).data().drop();
    script.wait(seconds);
    script.connect(server).logon(0, { from: script.last }).data();
  });
const hkex = (name, frames, days, options) => saveRun(name, "hkex-mmdh", capture(frames, days), options);
const merged = async (...folders) => (await merge(folders)).result;
const answers = (text) => file("answers.yaml", text);

const lateCapture = capture(failover(90), 1);
const first = await hkex("first", logon, 0, { section: ["1"] });
// Judged before the failure that it retests.
const retest = await hkex("retest", failover(10), 2, { section: ["4"] });
const late = await saveRun("late", "hkex-mmdh", lateCapture, { section: ["4"] });

describe("which run a step comes from", () => {
  test("later traffic replaces a failure, whatever the order of arguments or of judging", async () => {
    for (const result of [await merged(retest, late), await merged(late, retest)]) {
      expect(stepOf(result, "8.2")).toMatchObject({
        ...{ verdict: "pass", run: "retest" },
        otherAttempts: [{ run: "late", verdict: "fail", replaced: true }],
      });
      expect([stepOf(result, "8.1").verdict, result.warnings]).toEqual(["not-applicable", []]);
    }
  });

  test("a later failure replaces a pass", async () => {
    const result = await merged(await hkex("again", failover(90), 3), retest);
    expect([result.verdict, stepOf(result, "8.2").run]).toEqual(["fail", "again"]);
  });

  test("a later run that did not observe a step leaves it", async () => {
    const result = await merged(late, await hkex("quiet", logon, 5));
    expect(stepOf(result, "8.2")).toMatchObject({ verdict: "fail", run: "late", otherAttempts: [] });
  });

  test("a step that no run covers keeps the book from passing", async () => {
    const result = await merged(retest);
    expect([result.verdict, result.steps.length, result.checklist.omitted]).toEqual(["incomplete", 36, []]);
    expect(stepOf(result, "7.1")).toMatchObject({ verdict: "not-observed", run: null, title: "Capacity" });
  });

  test("a step is dated by its own evidence, in a run that spans days", async () => {
    const inputs = [capture(failover(10), 0, "monday.pcap"), capture(logon, 4, "friday.pcap")];
    expect(stepOf(await merged(late, await saveRun("week", "hkex-mmdh", inputs)), "8.2").verdict).toBe("fail");
  });

  test("a pass in an overlapping capture that ends before the failure does not lift it", async () => {
    const short = await hkex("short", failover(10), 1 + 5 / 86_400);
    expect(stepOf(await merged(late, short), "8.2").verdict).toBe("fail");
  });

  test("of two captures that start together the later judged stands, with a warning", async () => {
    const result = await merged(late, await hkex("twin", failover(10), 1));
    expect([stepOf(result, "8.2").run, result.warnings]).toEqual(["twin", [expect.stringContaining("judged later")]]);
  });

  test("a tie is reported whichever way it falls, unless the runs agree", async () => {
    const sound = await hkex("sound", failover(10), 1);
    const result = await merged(sound, await hkex("twin", failover(90), 1));
    expect([stepOf(result, "8.2").verdict, result.warnings]).toEqual([
      "fail",
      [expect.stringContaining("the failure in twin replaces the pass only because it was judged later")],
    ]);
    expect((await merged(sound, await hkex("twin", failover(10), 1))).warnings).toEqual([]);
    const slower = mmdh(({ connect, wait }) => [connect(), wait(1), connect().logon(0).data()]);
    expect((await merged(first, await hkex("twin", slower, 0, { section: ["1"] }))).warnings).toEqual([
      expect.stringMatching(/step 1\.1: .* the answer \(.+\) in twin replaces the other/),
    ]);
  });

  test("passing the other alternative is no retest", async () => {
    const result = await merged(late, await hkex("same", failover(10, PRIMARY), 3));
    expect(["8.1", "8.2"].map((id) => stepOf(result, id).verdict)).toEqual(["pass", "fail"]);
    expect(result.warnings.join()).toContain("its alternative 8.1");
  });

  test("an alternative that no run chose does not apply", async () => {
    const result = await merged(await hkex("only", failover(10), 0, { only: ["8.2"] }));
    expect(stepOf(result, "8.1").verdict).toBe("not-applicable");
  });
});

describe("a failure on the wire stands", () => {
  test.each([
    ["pending", drill(), []],
    ["not-observed", drill("", { sections: [2] }), TAGS],
  ])("against a later run in which the step is %s, also when merged in stages", async (verdict, { frames }, set) => {
    const failed = await saveRun("failed", ID, capture(drill("limit-wrong").frames, 0), { set: TAGS });
    const later = await saveRun("later", ID, capture(frames, 1), { set });
    const { result, layout, used } = await merge([later]);
    expect(stepOf(result, "1.3").verdict).toBe(verdict);
    const stage = folder();
    await writeFolder(stage, result, layout, used);
    for (const book of [await merged(failed, later), await merged(stage, failed)])
      expect([book.verdict, stepOf(book, "1.3")]).toMatchObject(["fail", { verdict: "fail", run: "failed" }]);
  });

  test("against an earlier pass, though that lifts the failure of a third run that ties with it", async () => {
    const later = failover(90).map(({ time, bytes }) => ({ time: time + 3 * 86_400_000, bytes }));
    const week = await hkex("week", [logon[0], ...later], 0, { section: ["4"] });
    const monday = await hkex("monday", failover(90), 0, { section: ["4"] });
    const result = await merged(week, monday, retest);
    expect(stepOf(result, "8.2")).toMatchObject({ verdict: "fail", run: "week" });
    expect(result.warnings.join()).toContain("the failure is the later of the two");
  });

  test("against the operator's word in a later run", async () => {
    const result = await merged(late, await hkex("word", logon, 5, { answers: answers("8.2: pass") }));
    expect(stepOf(result, "8.2")).toMatchObject({ verdict: "fail", otherAttempts: [{ run: "word", replaced: false }] });
    expect(result.warnings.join()).toContain("only the operator");
  });

  test("against the same capture judged with a looser setting", async () => {
    const loose = await saveRun("loose", "hkex-mmdh", lateCapture, { set: ["reconnectWithin=5m"] });
    expect(stepOf(await merged(loose), "8.2").verdict).toBe("pass");
    const result = await merged(late, loose);
    expect(stepOf(result, "8.2").verdict).toBe("fail");
    expect(result.warnings.join()).toMatch(/reconnectWithin: 1 min \(late\), 5 min \(loose\).*judged the same/);
  });

  test("against a retest that lacks a check which the failed run added", async () => {
    const change = (result) => {
      const step = stepOf(result, "8.2");
      step.checks.push({ id: "handler", title: "handler", verdict: "fail", expected: "", observed: "", evidence: [] });
      result.verdict = step.verdict = "fail";
    };
    const result = await merged(await hkex("compared", failover(10), 0, { change }), retest);
    expect([stepOf(result, "8.2").verdict, result.warnings.join()]).toEqual([
      "fail",
      expect.stringContaining('"handler"'),
    ]);
  });
});

test("a failed step that a run added to the checklist's own still fails the book", async () => {
  const change = (result) => {
    result.steps.push({ ...result.steps[0], id: "handler", verdict: "fail" });
    result.verdict = "fail";
  };
  const result = await merged(await hkex("compared", logon, 0, { change }), await hkex("next", logon, 1));
  expect([result.verdict, stepOf(result, "handler").run, result.warnings]).toEqual(["fail", "compared", []]);
});

describe("an OPRA retest", async () => {
  const opra = (name, frames, days, options) => saveRun(name, "opra-failover-2026", capture(frames, days), options);
  const spoil = ({ act }) => [
    act("site-failover", "10:24", "zero-quote-missing"),
    act("outage", "08:47", "unfilled-gap"),
  ];
  const failed = await opra("failed", day(spoil, { without: ["site-failover"] }), 0);
  const date = "2026-08-01";

  test("takes the tables' rows for its steps with it", async () => {
    const before = (await merged(failed)).tables;
    expect([before.standingQuotes.length, before.gaps.filter(({ filled }) => !filled).length]).not.toContain(0);
    const { tables, checklist } = await merged(failed, await opra("again", day(), 7, { date, only: ["3,8"] }));
    expect([tables.standingQuotes, tables.gaps.filter(({ filled }) => !filled), checklist.date]).toEqual([
      [],
      [],
      null,
    ]);
  });

  test("does not lift the failure of a line that it lacks", async () => {
    const other = await opra("other", day(undefined, { lines: [4, 5, 6] }), 7, { date, only: ["8"] });
    const result = await merged(failed, other);
    expect([stepOf(result, 8).verdict, result.warnings.join()]).toEqual([
      "fail",
      expect.stringMatching(/lacks line \d/),
    ]);
  });
});

test("the operator's confirmation of one test does not answer for its retest", async () => {
  const ccg = (name, days, options) => saveRun(name, ID, capture(drill().frames, days), { set: TAGS, ...options });
  const [unanswered, answered] = [await ccg("open", 0), await ccg("said", 0, { answers: answers("4.4: Success") })];
  expect((await merged(unanswered, answered)).verdict).toBe("pass");
  expect(stepOf(await merged(answered, await ccg("next", 1)), "4.4")).toMatchObject({
    verdict: "pending",
    run: "next",
  });
});

describe("runs that do not belong together", () => {
  const checklist = (status, comment = "") =>
    file(
      "own.yaml",
      `${comment}\nformat: 1\nid: own\nprotocol: mmdh\nzone: UTC\nroles: [a, b]\nsteps:\n  - { id: 1, title: Logon, checks: [{ id: logon, expect: { event: logon, status: ${status} } }] }`,
    );
  const own = (name, path, options) => saveRun(name, path, capture(logon), options);

  test("are refused, with the difference", async () => {
    const base = await own("base", checklist(0));
    await expect(merged(base, first)).rejects.toThrow("different checklists");
    await expect(merged(base, await own("b", checklist(0), { role: "b" }))).rejects.toThrow("a (base), b (b)");
    const rehearsal = await own("r", checklist(0), { change: (result) => Object.assign(result, { rehearsal: true }) });
    await expect(merged(base, rehearsal)).rejects.toThrow("mix rehearsals");
  });

  test("an edited checklist needs leave, a new comment does not, and the file itself is not needed", async () => {
    const path = checklist(0);
    const [base, edited] = [await own("base", path), await own("edited", checklist("[0, 1]"))];
    rmSync(path);
    expect((await merged(base, await own("noted", checklist(0, "# note")))).verdict).toBe("pass");
    await expect(merged(base, edited)).rejects.toThrow("--allow-changed-checklist");
    expect((await merge([base, edited], { allowChangedChecklist: true })).result.warnings[0]).toContain("changed");
  });

  test.each(["result.json", "as-used/checklist.yaml"])(
    "an edited %s is refused, and Windows line ends are not",
    async (name) => {
      const run = await own("run", checklist(0));
      const text = readFileSync(join(run, name), "utf8");
      writeFileSync(join(run, name), text.replaceAll("\n", "\r\n"));
      expect((await merged(run)).verdict).toBe("pass");
      writeFileSync(join(run, name), text.replace("Logon", "Logoff"));
      await expect(merged(run)).rejects.toThrow("is not as the run wrote it");
    },
  );
});

test("merging in stages gives what merging at once does, without the first folders", async () => {
  const early = await hkex("early", failover(95), 0);
  const whole = await merged(early, first, late, retest);
  const { result, layout, used } = await merge([early, retest]);
  const stage = folder();
  await writeFolder(stage, result, layout, used);
  rmSync(early, { recursive: true });
  expect({ ...(await merged(late, stage, first)), judgedAt: "" }).toEqual({ ...whole, judgedAt: "" });
  expect((await merged(stage, retest)).warnings).toEqual(["run retest was given twice and counts once"]);
});

test("keys and tables that merging does not know are carried, with wire text that could not be decoded", async () => {
  const more = (name) => (result) => {
    Object.assign(result, { remarks: [{ name }], extra: name });
    result.tables.differences = [{ name }];
  };
  const a = await hkex("a", logon, 0, { change: more("x") });
  const { remarks, extra, tables } = await merged(a, await hkex("b", logon, 1, { change: more("\ufffd") }));
  const lane = { name: "\ufffd", run: "b" };
  expect([remarks, extra, tables.differences]).toEqual([[{ name: "x", run: "a" }, lane], "\ufffd", [lane]]);
});

test("the book names each row's run, and has a section's tables from that section's run", async () => {
  const { result, layout } = await merge([first, late, retest]);
  const book = await new ExcelJS.Workbook().xlsx.load(await renderWorkbook(result, layout));
  const column = (sheet, header) => {
    const [, , headers, ...rows] = book.getWorksheet(sheet).getSheetValues();
    return rows.map((row) => row[headers.indexOf(header)]);
  };
  expect(["Logons", "Recovery", "Session 4"].map((sheet) => column(sheet, "Run"))).toEqual([
    ["first"],
    ["retest"],
    [undefined, "retest"],
  ]);
  expect(column("Retested steps", "Standing")).toEqual(["Replaced", "In this book"]);
  expect(column("Merged runs", "Run")).toEqual(["first", "late", "retest"]);
});

test("the command says what was replaced, exits as run does, and never writes over one of its runs", () => {
  const { status, stdout } = certsheet(["merge", late, retest, "--out", "book"]);
  expect([status, stdout]).toEqual([3, expect.stringMatching(/8\.2 .*run retest\n +replaces late \(fail\)/)]);
  expect(certsheet(["merge", late, retest, "--out", late, "--overwrite"]).stderr).toContain("one of the runs");
});
