import { basename } from "node:path";
import type { Evidence } from "../../base/place.js";
import type { Scalar } from "../../base/values.js";
import type { Zone } from "../../base/zone.js";
import type { Result, StepResult } from "../../judge/result.js";
import type { Row } from "../../protocols/protocol.js";
import {
  describeAnswer,
  describeEvidence,
  describeWindow,
  findingsOf,
  obstaclesOf,
  VERDICT_LABELS,
} from "../wording.js";

export const STEP_COLUMNS = [
  ...["id", "window", "title", "actionBy", "description", "expected", "reading"],
  ...["observed", "answer", "time", "verdict", "origin", "evidence", "note"],
] as const;
export const CHECK_COLUMNS = ["step", "title", "verdict", "expected", "observed", "time", "evidence"] as const;

export const SAMPLE_COLUMNS = ["step", "covers", "message", "seqNum", "internalSeqNum", "values", "time", "evidence"];

const MOST_IN_A_CELL = 8;
export const ORIGINS = { wire: "Wire", operator: "Operator", handler: "Handler" };

/** Which steps a sheet is about. */
interface Scope {
  section?: readonly string[];
  backs?: readonly string[];
}

export function stepsIn(steps: readonly StepResult[], { section, backs }: Scope): StepResult[] {
  return steps.filter(
    (step) =>
      (section?.includes(step.section ?? "") ?? true) && (!backs || step.checks.some(({ id }) => backs.includes(id))),
  );
}

/** The runs that a merged result takes a sheet's steps from. */
export function runsBehind(steps: readonly StepResult[], scope: Scope): string[] {
  return stepsIn(steps, scope).flatMap(({ run }) => run ?? []);
}

/** A result's steps, checks and tables as the rows of a sheet. */
export class Rows {
  /** A sheet goes to an exchange, so it names files without the firm's folders where that leaves no doubt. */
  private readonly shortNames: boolean;

  constructor(
    private readonly result: Result,
    private readonly zone: Zone,
  ) {
    this.shortNames =
      new Set(result.inputs.map(({ file, run }) => `${run}/${basename(file)}`)).size === result.inputs.length;
  }

  of(source: string, scope: Scope = {}): Row[] {
    const each = (rowsOf: (step: StepResult) => Row[]): Row[] =>
      stepsIn(this.result.steps, scope).flatMap((step) =>
        rowsOf(step).map((row) => (step.run ? { ...row, run: step.run } : row)),
      );
    if (source === "steps") return each((step) => [this.step(step)]);
    if (source === "checks") return each((step) => this.checks(step));
    if (source === "samples") return each((step) => this.samples(step));
    const behind = this.result.runs && runsBehind(this.result.steps, scope);
    const rows = (this.result.tables[source] ?? []).filter(({ run }) => behind?.includes(String(run)) ?? true);
    return rows.map((row) =>
      typeof row.evidence === "string" ? { ...row, evidence: this.shorten(row.evidence) } : row,
    );
  }

  /** `text` with each input's path made its file name. */
  shorten(text: string): string {
    if (!this.shortNames) return text;
    return this.result.inputs.reduce((short, { file }) => short.replaceAll(file, () => basename(file)), text);
  }

  private step(step: StepResult): Record<(typeof STEP_COLUMNS)[number], Scalar> {
    const onWire = step.verdict === "pass" && step.origin === "wire";
    const ruling = step.origin === "operator" ? findingsOf(step).slice(-1) : [];
    const findings = onWire
      ? findingsOf(step)
      : [...ruling, ...obstaclesOf(step).filter(({ title }) => title !== ruling[0]?.title)];
    const lines = findings.slice(0, MOST_IN_A_CELL).map(({ title, verdict, expected, observed }) => {
      const label = verdict === step.verdict ? "" : ` (${VERDICT_LABELS[verdict].toLowerCase()})`;
      const text = verdict === "fail" ? `expected ${expected}; observed ${observed}` : observed;
      return `${title.charAt(0).toUpperCase()}${title.slice(1)}${label}: ${text}.`;
    });
    if (findings.length > lines.length) lines.push(`And ${findings.length - lines.length} more.`);
    const { id, title, actionBy, description, expected, reading, time, verdict, note } = step;
    const ticked = step.answer?.split(", ") ?? [];
    const boxes = step.boxes.map((box) => `${ticked.includes(box) ? "☒" : "☐"} ${box}`).join("\n");
    return {
      ...{ id, title, actionBy, description, expected, reading, time, verdict, note },
      window: describeWindow(step.window, this.zone, this.result.checklist.date),
      observed: this.shorten(lines.join("\n")),
      answer: boxes || describeAnswer(step.answer, this.zone),
      origin: step.origin && ORIGINS[step.origin],
      evidence: this.evidence(findings.flatMap(({ evidence }) => evidence.slice(0, 2))),
    };
  }

  private checks(step: StepResult): Record<(typeof CHECK_COLUMNS)[number], Scalar>[] {
    return findingsOf(step).map(({ title, verdict, expected, observed, evidence }) => ({
      ...{ step: step.id, title, verdict, expected },
      observed: this.shorten(observed),
      time: evidence[0]?.time ?? null,
      evidence: this.evidence(evidence),
    }));
  }

  private samples({ id, checks }: StepResult): Row[] {
    return checks.flatMap(({ samples = [] }) =>
      samples.map((sample) => ({ ...(sample as Row), step: id, evidence: this.evidence([sample]) })),
    );
  }

  private evidence(evidence: readonly Evidence[]): string {
    const named = evidence.map((each) => (this.shortNames ? { ...each, file: basename(each.file) } : each));
    return describeEvidence(named, 12);
  }
}
