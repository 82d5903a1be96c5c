import { counted } from "../../base/words.js";
import type { Zone } from "../../base/zone.js";
import type { Result } from "../../judge/result.js";
import type { Row } from "../../protocols/protocol.js";
import { describeAnswer, describeStepIds, reasonOf } from "../wording.js";
import type { SheetLayout } from "./layout.js";
import { ORIGINS, type Rows } from "./rows.js";

/** The sheets that only a merged book has: its runs, and each attempt at a step that was tried more than once. */

export const RUN_COLUMN = { header: "Run", value: "run", width: 14 };

const RUNS: SheetLayout = {
  name: "Merged runs",
  title: "The runs in this book",
  rows: "runs",
  columns: [
    { ...RUN_COLUMN, width: 18 },
    { header: "Traffic", value: "traffic", width: 34 },
    { header: "Inputs", value: "inputs", width: 30 },
    { header: "Steps Taken from It", value: "steps", width: 30 },
    { header: "Its Own Verdict", value: "verdict", width: 12, as: "verdict" },
    { header: "Judged", value: "judged", width: 26 },
  ],
};

const RETESTS: SheetLayout = {
  name: "Retested steps",
  title: "Steps that more than one run observed",
  rows: "attempts",
  columns: [
    { header: "#", value: "id", width: 7 },
    { header: "Step", value: "title", width: 26 },
    { ...RUN_COLUMN, width: 18 },
    { header: "Verdict", value: "verdict", width: 11, as: "verdict" },
    { header: "Standing", value: "standing", width: 14 },
    { header: "Answer", value: "answer", width: 26 },
    { header: "Origin", value: "origin", width: 9 },
    { header: "Why It Did Not Pass", value: "observed", width: 48 },
    { header: "Notes", value: "note", width: 16 },
  ],
};

export const MERGE_SHEETS = [RUNS.name, RETESTS.name];

export function mergeSheets(result: Result, zone: Zone, rows: Rows): [SheetLayout, Row[]][] {
  const runs = (result.runs ?? []).map(({ name, from, to, judgedAt, certsheet, verdict, steps }): Row => {
    const files = result.inputs.filter(({ run }) => run === name).map(({ file }) => rows.shorten(file));
    return {
      ...{ run: name, verdict, traffic: from && to ? zone.span(from, to) : null },
      inputs: files.length > 6 ? counted(files.length, "file") : files.join("\n"),
      steps: describeStepIds(steps, result.steps) || "None",
      judged: `${zone.full(judgedAt)}, certsheet ${certsheet}`,
    };
  });
  const attempts = result.steps.flatMap((step) => {
    const { id, title, otherAttempts = [] } = step;
    if (otherAttempts.length === 0) return [];
    const others = otherAttempts.map((other) => ({ ...other, standing: other.replaced ? "Replaced" : "Not taken" }));
    const own = { ...step, standing: "In this book", observed: reasonOf(step) };
    return [...others, own].map(
      ({ run = null, verdict, standing, answer, origin, observed, note }): Row => ({
        ...{ id, title, run, verdict, standing, note },
        answer: describeAnswer(answer, zone),
        origin: origin && ORIGINS[origin],
        observed: observed && rows.shorten(observed),
      }),
    );
  });
  const sheets: [SheetLayout, Row[]][] = [
    [RUNS, runs],
    [RETESTS, attempts],
  ];
  return sheets.filter(([, content]) => content.length > 0);
}
