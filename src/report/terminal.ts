import { counted, grouped, printable } from "../base/words.js";
import { Zone } from "../base/zone.js";
import type { Result, StepResult, Verdict } from "../judge/result.js";
import { hanging, type Screen } from "./screen.js";
import {
  describeAnswer,
  describeAttempts,
  describeEvidence,
  describeStepIds,
  describeTotals,
  findingsOf,
  nameLines,
  obstaclesOf,
  type TitledFinding,
} from "./wording.js";

const MARKS = {
  pass: ["✔", "green"],
  fail: ["✖", "red"],
  "not-observed": ["○", "yellow"],
  pending: ["?", "yellow"],
  "not-applicable": ["-", "dim"],
} as const satisfies Record<Verdict, unknown>;

const TITLE_WIDTH = 52;
const MOST_FINDINGS = 6;

export function mark(verdict: Verdict, { paint }: Screen): string {
  const [symbol, colour] = MARKS[verdict];
  return paint[colour](symbol);
}

/** The result for a person. `verbose` also shows the checks that passed. */
export function renderResult(result: Result, screen: Screen, verbose: boolean): string {
  const { paint } = screen;
  const { checklist, steps } = result;
  const zone = new Zone(checklist.zone);
  const idWidth = Math.max(...steps.map(({ id }) => id.length));
  const lines = [paint.bold(printable(checklist.title)) + (result.rehearsal ? paint.yellow("  REHEARSAL") : "")];
  const about = result.runs ? describeMerge(result, zone) : [describeRun(result)];
  lines.push(...about.map((line) => paint.dim(hanging("", printable(line), screen.width))), "");
  let previous: { id: string; text: string } | undefined;
  for (const step of steps) {
    lines.push(headline(step, idWidth, zone, screen));
    const indent = " ".repeat(idWidth + 4);
    const findings = verbose ? findingsOf(step) : step.verdict === "pass" ? [] : obstaclesOf(step);
    const shown = verbose ? findings : findings.slice(0, MOST_FINDINGS);
    const rows = shown.flatMap((finding) => renderFinding(finding, indent, screen, verbose));
    // One missing setting can hold up a dozen steps in a row.
    const text = step.verdict === "pending" && !verbose ? rows.join("\n") : "";
    if (text !== "" && text === previous?.text) lines.push(`${indent}as for ${printable(previous.id)}`);
    else {
      lines.push(...rows);
      previous = { id: step.id, text };
    }
    if (findings.length > shown.length)
      lines.push(`${indent}and ${findings.length - shown.length} more; --verbose shows them`);
    if (step.otherAttempts?.length) lines.push(hanging(indent, printable(describeAttempts(step)), screen.width));
    if (step.note) lines.push(hanging(`${indent}note: `, printable(step.note), screen.width));
  }
  const findings = (result.tables.findings ?? []).map(({ finding, run }) =>
    hanging(
      paint.dim("finding: "),
      printable(`${run ? `run ${run}: ` : ""}${finding}`),
      screen.width,
      "finding: ".length,
    ),
  );
  lines.push("", ...findings, ...result.warnings.map((warning) => renderWarning(warning, screen)));
  const colour = ({ pass: "green", fail: "red", incomplete: "yellow" } as const)[result.verdict];
  lines.push(`${paint.bold[colour](result.verdict.toUpperCase())}  ${describeTotals(result.totals)}`);
  return lines.join("\n");
}

export function renderWarning(warning: string, { paint, width }: Screen): string {
  return hanging(paint.yellow("warning: "), printable(warning), width, "warning: ".length);
}

function describeRun({ checklist, inputs, tables, skipped }: Result): string {
  const frames = inputs.reduce((sum, input) => sum + input.frames, 0);
  const others = Object.values(skipped).reduce((sum, count) => sum + count, 0);
  const lines = (tables.lines ?? []).map(({ line }) => Number(line));
  const parts = [
    checklist.date,
    checklist.role,
    `${counted(frames, inputs.every(({ log }) => log) && inputs.length > 0 ? "line" : "frame")} in ${counted(inputs.length, "file")}${others > 0 ? `, ${grouped(others)} of them skipped` : ""}`,
    lines.length > 0 && nameLines(lines),
  ];
  return parts.filter(Boolean).join("; ");
}

function describeMerge({ runs = [], steps }: Result, zone: Zone): string[] {
  return runs.map(({ name, from, to, steps: ids }) => {
    const taken = ids.length > 0 ? `step${ids.length > 1 ? "s" : ""} ${describeStepIds(ids, steps)}` : "no step taken";
    return `run ${name}: ${from && to ? `${zone.span(from, to)}; ` : ""}${taken}`;
  });
}

function headline(step: StepResult, idWidth: number, zone: Zone, screen: Screen): string {
  const settled = step.verdict === "pass" || step.verdict === "fail";
  const notes = [
    !settled && step.verdict.replace("-", " "),
    step.answer !== null ? describeAnswer(step.answer, zone) : step.time && `${zone.clock(step.time)} ${zone.label}`,
    step.origin === "operator" && "by the operator",
    step.origin === "handler" && "in the handler",
    step.run && `run ${step.run}`,
  ];
  const title = printable(step.title).padEnd(TITLE_WIDTH);
  const tail = screen.paint.dim(printable(notes.filter(Boolean).join(", ")));
  return `${mark(step.verdict, screen)} ${printable(step.id).padEnd(idWidth)}  ${title}  ${tail}`.trimEnd();
}

function renderFinding(finding: TitledFinding, indent: string, screen: Screen, verbose: boolean): string[] {
  const { paint, width } = screen;
  const { verdict, title, expected, observed, evidence } = finding;
  if (verdict !== "fail" && !verbose) return [hanging(indent, printable(`${title}: ${observed}`), width)];
  const row = (label: string, text: string): string =>
    hanging(`${indent}  ${paint.dim(label)}  `, printable(text), width, indent.length + label.length + 4);
  return [
    `${indent}${verbose ? `${mark(verdict, screen)} ` : ""}${printable(title)}`,
    row("expected", expected),
    row("observed", observed),
    ...(evidence.length > 0 ? [row("evidence", describeEvidence(evidence))] : []),
  ];
}
