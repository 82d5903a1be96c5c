import type { Zone } from "../../base/zone.js";
import type { Result, StepResult, Verdict } from "../../judge/result.js";
import { VERDICT_LABELS } from "../wording.js";
import { html, type Markup } from "./markup.js";

/** What every part of the report is written from. */
export interface Page {
  result: Result;
  zone: Zone;
  /** The text with files named without the firm's folders, since the report may go to an exchange. */
  shorten(text: string): string;
}

/** Colour alone does not survive a printer. */
export const SIGNS = {
  pass: "✓",
  fail: "✕",
  "not-observed": "○",
  pending: "?",
  "not-applicable": "–",
  incomplete: "○",
};

export function badge(verdict: Verdict | Result["verdict"]): Markup {
  return html`<span class="badge ${verdict}">${SIGNS[verdict]} ${VERDICT_LABELS[verdict]}</span>`;
}

/** By position, since a step's id may hold anything. */
export function anchorOf({ result }: Page, step: StepResult): string {
  return `step-${result.steps.indexOf(step) + 1}`;
}

/** The run that a part of a merged result comes from. */
export function runOf(part: object): string | undefined {
  return "run" in part && typeof part.run === "string" ? part.run : undefined;
}
