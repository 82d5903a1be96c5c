import { Zone } from "../base/zone.js";
import type { Result, StepResult } from "../judge/result.js";
import { describeAnswer, describeSource, VERDICT_LABELS } from "../report/wording.js";
import { Rows } from "../report/workbook/rows.js";
import type { Address } from "./xlsx/address.js";
import type { Sheet } from "./xlsx/sheet.js";

export const STEP_FIELDS = [
  "answer",
  "verdict",
  "time",
  "observed",
  "note",
  "evidence",
  "origin",
  "run",
  "remarks",
] as const;
export type StepField = (typeof STEP_FIELDS)[number];

/** What the run has for a cell. */
export interface Content {
  /** "step 5.1 verdict". */
  source: string;
  /** "" where there is nothing to write. */
  value: string | number;
  /** Why there is nothing, if the user should hear of it. */
  lack?: string;
  step?: StepResult;
  field?: StepField;
}

/** A content and its cell, before the cell's own state is looked at. */
export interface Wish extends Content {
  sheet: Sheet;
  address: Address;
}

/** A run's steps in the words of a cell. */
export class StepTexts {
  readonly zone: Zone;
  private readonly rows: Map<unknown, Readonly<Record<string, unknown>>>;

  constructor(result: Result) {
    this.zone = new Zone(result.checklist.zone);
    this.rows = new Map(new Rows(result, this.zone).of("steps").map((row) => [row.id, row]));
  }

  content(step: StepResult, field: StepField): Content {
    return { source: `step ${step.id} ${field}`, value: this.text(step, field), step, field };
  }

  private text(step: StepResult, field: StepField): string {
    if (field === "answer" || field === "time") return describeAnswer(step[field], this.zone);
    if (field === "verdict") return VERDICT_LABELS[step.verdict];
    if (field === "remarks") return this.remarks(step);
    return String(this.rows.get(step.id)?.[field] ?? "");
  }

  /** Who decided and on what; for anything but a pass, the chief reason. On one line, as the row's height is the exchange's. */
  private remarks(step: StepResult): string {
    const [observed = "", ...more] = step.verdict === "pass" ? [] : this.text(step, "observed").split("\n");
    const evidence = this.text(step, "evidence");
    const parts = [
      step.verdict === "pass" ? "" : `${VERDICT_LABELS[step.verdict]}.`,
      observed,
      more.length > 0 ? "There are further findings." : "",
      step.origin === "operator" ? "Answered by the operator." : evidence && `Evidence: ${evidence}.`,
      describeSource(step),
      step.note === null || observed.includes(step.note) ? "" : step.note,
    ];
    return parts.filter(Boolean).join(" ").replaceAll("\n", " ");
  }
}
