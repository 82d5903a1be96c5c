import { isoOf } from "../base/time.js";
import type { Warnings } from "../base/warnings.js";
import type { Answer } from "../checklist/answers.js";
import type { Step } from "../checklist/model.js";
import type { CheckRuling } from "./check-judge.js";
import { type CheckResult, type StepResult, type Verdict, worst } from "./result.js";

/** A step takes the worst of its checks. The operator may settle what they leave open, but cannot lift a failure. */
export function stepResult(
  step: Step,
  rulings: readonly CheckRuling[],
  said: Answer | undefined,
  warnings: Warnings,
): StepResult {
  const checks = rulings.map(({ result }) => result);
  const onWire = step.applies ? worst(checks.map(({ verdict }) => verdict)) : "not-applicable";
  const wireAnswer = rulings.find(({ answer }) => answer !== undefined)?.answer;
  const asked = step.applies && step.ask !== undefined;
  let verdict: Verdict = (asked ? worst([onWire ?? "pending", "pending"]) : onWire) ?? "not-observed";
  const decided = verdict === "pass" || verdict === "fail";
  const deciding = checks.find((check) => check.verdict === verdict && check.evidence.length > 0);

  // An answer that gave a setting has decided the step's own check, so it is the operator's all the same.
  const isFirmsWord = said?.answer !== undefined && Object.hasOwn(step.sets, said.answer) && said.answer === wireAnswer;
  const ruled =
    step.applies && verdict !== "fail" && !(verdict === "pass" && said?.verdict === "pass" && !isFirmsWord)
      ? said?.verdict
      : undefined;
  if (verdict === "fail" && said?.verdict === "pass") {
    warnings.add(`step ${step.id} failed on the wire, so the operator's answer does not pass it`);
  }
  if (said && ruled) {
    verdict = ruled;
    const observed = [said.answer ?? ruled, said.note].filter(Boolean).join(": ");
    checks.push(operatorCheck(step, { verdict, observed, evidence: [said.evidence] }));
  } else if (asked && verdict !== "fail") {
    const choices = step.boxes.length > 0 ? step.boxes.join(" | ") : "pass | fail";
    checks.push(
      operatorCheck(step, {
        verdict: "pending",
        observed: `only the operator can say; answer ${choices} with --answers`,
        evidence: [],
      }),
    );
  } else if (onWire === undefined) {
    const observed = "none of its checks had anything to judge";
    checks.push({
      id: "checks",
      title: "checks",
      verdict,
      expected: step.expected ?? step.title,
      observed,
      evidence: [],
    });
  }

  return {
    id: step.id,
    title: step.title,
    verdict,
    answer: (ruled ? (said?.answer ?? wireAnswer) : decided ? wireAnswer : undefined) ?? null,
    origin: ruled ? "operator" : decided ? "wire" : null,
    time: (decided && !ruled ? deciding?.evidence[0]?.time : undefined) ?? null,
    note: said?.note ?? null,
    section: step.section ?? null,
    window: windowOf(step),
    actionBy: step.actionBy ?? null,
    description: step.description ?? null,
    expected: step.expected ?? null,
    reading: step.reading ?? null,
    boxes: step.boxes,
    checks,
  };
}

export function windowOf({ window: { from, to } }: Step): StepResult["window"] {
  return Number.isFinite(from) ? { from: isoOf(from), to: Number.isFinite(to) ? isoOf(to) : null } : null;
}

function operatorCheck(step: Step, finding: Pick<CheckResult, "verdict" | "observed" | "evidence">): CheckResult {
  return { id: "operator", title: "operator", expected: step.ask ?? step.expected ?? step.title, ...finding };
}
