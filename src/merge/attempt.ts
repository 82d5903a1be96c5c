import { sameDigests } from "../base/digest.js";
import type { Evidence } from "../base/place.js";
import { listed } from "../base/words.js";
import type { StepResult } from "../judge/result.js";
import type { NamedRun } from "../report/as-used.js";
import { findingsOf } from "../report/wording.js";
import { isDated, spanOf } from "./sources.js";

/** What one run made of one step. */
export class Attempt {
  /** The evidence in the run's inputs, as against in its answers file. */
  readonly evidence: Evidence[];
  /** When the step happened: its last evidence, or else the end of the run's traffic. */
  readonly time: string | null;

  constructor(
    readonly run: NamedRun,
    readonly step: StepResult,
  ) {
    const files = new Set(run.result.inputs.map(({ file }) => file));
    this.evidence = findingsOf(step).flatMap(({ evidence }) => evidence.filter(({ file }) => files.has(file)));
    const times = this.evidence.map(({ time }) => time).filter(isDated);
    this.time = times.sort().at(-1) ?? spanOf(run.result).to;
  }

  get decided(): boolean {
    return this.step.verdict === "pass" || this.step.verdict === "fail";
  }

  /** The traffic has the whole step, whoever has the last word on it. */
  get observed(): boolean {
    if (this.decided && this.step.origin !== "operator") return true;
    return this.evidence.length > 0 && this.step.checks.every(({ verdict }) => verdict !== "not-observed");
  }

  /** Whether the two runs have traffic of the same time, so that neither is the later test. */
  overlaps(other: Attempt): boolean {
    const covers = ({ run }: Attempt, { time }: Attempt): boolean =>
      time !== null && run.result.inputs.some(({ from, to }) => from && to && from <= time && time <= to);
    if (this.time === null || other.time === null) return true;
    const startTogether = spanOf(this.run.result).from === spanOf(other.run.result).from;
    return startTogether ? covers(this, other) || covers(other, this) : covers(this, other) && covers(other, this);
  }

  follows(other: Attempt): boolean {
    return this.overlaps(other)
      ? this.run.result.judgedAt >= other.run.result.judgedAt
      : String(this.time) > String(other.time);
  }

  /** Why this pass is no retest of a failure, if it is none. */
  whyNoRetestOf(failure: Attempt): string | undefined {
    if (!this.follows(failure)) return "the failure is the later of the two";
    if (failure.step.origin === "operator") return undefined;
    if (!this.observed) return "only the operator passed it there";
    // A check that the run added to the checklist's own, as of the firm's handler, must be made again.
    const scripted = failure.run.used.steps.find(({ id }) => id === this.step.id)?.checks ?? [];
    const failed = failure.step.checks.filter(({ verdict }) => verdict === "fail");
    const skipped = failed.find(
      ({ id, title }) => !scripted.includes(id) && !this.step.checks.some((own) => own.title === title),
    );
    if (skipped) return `that run did not make the check "${skipped.title}"`;
    const checks = failed.filter(({ id }) => scripted.includes(id));
    const faults = findingsOf({ ...failure.step, checks }).filter(({ verdict }) => verdict === "fail");
    if (faults.length === 0) return undefined;
    const cited = new Set(faults.flatMap(({ evidence }) => evidence.map(({ file }) => file)));
    const judgedAgain = failure.run.result.inputs.find(
      (input) =>
        (cited.size === 0 || cited.has(input.file)) && this.run.result.inputs.some((own) => sameDigests(own, input)),
    );
    if (judgedAgain) return `that run judged the same ${judgedAgain.file} again`;
    const linesOf = ({ run }: Attempt): string[] => (run.result.tables.lines ?? []).map(({ line }) => `line ${line}`);
    const carried = linesOf(this);
    const lacking = linesOf(failure).filter(
      (line) => !carried.includes(line) && faults.some(({ subject }) => subject === undefined || subject === line),
    );
    return lacking.length > 0 ? `that run's input lacks ${listed(lacking, "and", 6)}` : undefined;
  }
}
