import type { Evidence } from "../base/place.js";
import { sameName, suggestion } from "../base/words.js";
import { conform, fields, mapOf, oneOf, text } from "../base/yaml/shape.js";
import { Spot, type YamlFile } from "../base/yaml/yaml-file.js";
import type { Step } from "./model.js";

/** What the operator says of one step. */
export interface Answer {
  /** Undefined for a note alone. */
  verdict: "pass" | "fail" | undefined;
  answer: string | undefined;
  note: string | undefined;
  evidence: Evidence;
}

export type Answers = ReadonlyMap<string, Answer>;

const PASSING = ["pass", "passed", "success", "yes", "ok", "confirmed"];
const FAILING = ["fail", "failed", "failure", "no"];

export const answersSchema = mapOf(
  fields({ answer: text.optional(), verdict: oneOf(["pass", "fail"]).optional(), note: text.optional() }, "answer"),
);

export function answersFrom(file: YamlFile, steps: readonly Step[]): Answers {
  const answers = new Map<string, Answer>();
  const ids = steps.map(({ id }) => id);
  for (const [id, written] of Object.entries(conform(file, answersSchema))) {
    const spot = new Spot(file, [id]);
    const step = steps.find((each) => each.id === id.trim()) ?? spot.failKey(`no step "${id}"`, suggestion(id, ids));
    const typed = written.answer?.trim() || undefined;
    const note = written.note?.trim() || undefined;
    if (typed === undefined && written.verdict === undefined && note === undefined) continue;
    const meant = typed === undefined ? undefined : interpret(typed, step, written.verdict, spot.at("answer"));
    if (meant && written.verdict && written.verdict !== meant.verdict) {
      spot
        .at("verdict")
        .fail(`the answer "${typed}" is a ${meant.verdict}`, "leave the verdict out, or change the answer");
    }
    const evidence = { file: file.name, line: spot.line };
    answers.set(step.id, { verdict: meant?.verdict ?? written.verdict, answer: meant?.answer, note, evidence });
  }
  return answers;
}

function interpret(
  typed: string,
  step: Step,
  stated: Answer["verdict"],
  spot: Spot,
): Pick<Answer, "verdict" | "answer"> {
  const word = typed.toLowerCase().replace(/\s+/g, " ");
  if (step.boxes.length > 0) {
    const boxes = word
      .split(/ ?, ?| and /)
      .map(
        (part) =>
          step.boxes.find((label) => sameName(label, part)) ??
          spot.fail(`step ${step.id} has no box "${typed}"`, suggestion(typed, step.boxes)),
      );
    return { answer: boxes.join(", "), verdict: boxes.every((box) => step.passes.includes(box)) ? "pass" : "fail" };
  }
  const verdict = PASSING.includes(word) ? "pass" : FAILING.includes(word) ? "fail" : stated;
  if (verdict) return { answer: typed, verdict };
  const hint = 'write pass or fail, or keep this answer and add "verdict: pass" or "verdict: fail"';
  return spot.fail(`"${typed}" does not say whether step ${step.id} passed`, hint);
}
