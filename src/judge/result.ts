import type { Digests } from "../base/digest.js";
import type { Evidence } from "../base/place.js";
import type { Value } from "../base/values.js";
import type { InputSummary } from "../capture/merge.js";
import type { Firm } from "../checklist/site.js";
import type { Share, Tables } from "../protocols/protocol.js";
import type { Lane } from "../timeline/lane.js";

/** Worst first. */
export const VERDICTS = ["fail", "not-observed", "pending", "pass", "not-applicable"] as const;
export type Verdict = (typeof VERDICTS)[number];

export function worst(verdicts: readonly Verdict[]): Verdict | undefined {
  return VERDICTS.find((verdict) => verdicts.includes(verdict));
}

/** result.json. Keys may be added; none is ever renamed or removed. */
export interface Result {
  format: 1;
  certsheet: string;
  judgedAt: string;
  checklist: {
    id: string;
    title: string;
    source: string | null;
    protocol: string;
    date: string | null;
    zone: string;
    role: string | null;
    sections: readonly { id: string; title: string }[];
    /** Steps that --only or --section left out. */
    omitted: string[];
  };
  verdict: "pass" | "fail" | "incomplete";
  /** The traffic was made up by certsheet, and proves nothing about an exchange. */
  rehearsal: boolean;
  totals: Record<Verdict, number>;
  warnings: string[];
  firm: Firm;
  settings: { name: string; value: string | null; origin: string; run?: string }[];
  /** Only in a merged result, by the start of their traffic. Its steps, inputs and table rows name one under `run`. */
  runs?: MergedRun[];
  inputs: RunInput[];
  /** Frames that were not the protocol's, by kind. */
  skipped: Record<string, number>;
  steps: StepResult[];
  tables: Tables;
  timeline?: Lane[];
  /** In a run of some of the lines: which, and the others that the input carries or that are required. */
  share?: Share;
  /** Text for the firm to send, by the name of its file in the run's folder. */
  drafts: Record<string, string>;
}

/** The digests are of the file as it was when it was judged. A pipe has none, and a large input no SHA-256. */
export interface RunInput extends InputSummary, Partial<Digests> {
  run?: string;
}

export interface MergedRun extends Pick<Result, "judgedAt" | "certsheet" | "verdict" | "totals"> {
  name: string;
  /** Of its traffic. */
  from: string | null;
  to: string | null;
  /** The ids of the steps that the merged result takes from it. */
  steps: string[];
}

/** What a run made of a step that the merged result takes from another. */
export interface OtherAttempt extends Pick<StepResult, "verdict" | "answer" | "origin" | "time" | "note"> {
  run: string;
  /** False for one that came later, and could not replace the one taken. */
  replaced: boolean;
  /** Why it did not pass. */
  observed: string | null;
}

export interface StepResult {
  id: string;
  title: string;
  verdict: Verdict;
  /** What goes in the sheet's answer cell: a box's label, a time, or null. */
  answer: string | null;
  /** Who or what decided it. */
  origin: "wire" | "operator" | "handler" | null;
  /** Of the evidence that decided it. */
  time: string | null;
  note: string | null;
  section: string | null;
  window: { from: string; to: string | null } | null;
  actionBy: string | null;
  description: string | null;
  expected: string | null;
  reading: string | null;
  boxes: readonly string[];
  checks: CheckResult[];
  /** Only in a merged result: the run that it comes from, or null if none has it. */
  run?: string | null;
  otherAttempts?: OtherAttempt[];
}

export interface Finding {
  verdict: Verdict;
  /** "line 96", in a check that looks at each line. */
  subject?: string;
  expected: string;
  observed: string;
  evidence: Evidence[];
}

/** Its own `expected`, `observed` and `evidence` are those of its worst finding. */
export interface CheckResult extends Finding {
  id: string;
  title: string;
  /** Only on a check of the handler's export. */
  origin?: "handler";
  /** The further subjects that did not pass, worst first. */
  others?: Finding[];
  /** The messages that cover its items, where the protocol keeps them. */
  samples?: (Evidence & { covers: string; [detail: string]: Value | undefined })[];
}

export function overallVerdict(steps: readonly StepResult[]): Result["verdict"] {
  const verdict = worst(steps.map((step) => step.verdict));
  return verdict === "pass" || verdict === "fail" ? verdict : "incomplete";
}

export function totalsOf(steps: readonly StepResult[]): Result["totals"] {
  const count = (verdict: Verdict): number => steps.filter((step) => step.verdict === verdict).length;
  return Object.fromEntries(VERDICTS.map((verdict) => [verdict, count(verdict)])) as Result["totals"];
}
