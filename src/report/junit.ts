import { printable } from "../base/words.js";
import type { Result, StepResult } from "../judge/result.js";
import { describeEvidence, describeSource, findingsOf, obstaclesOf, reasonOf, type TitledFinding } from "./wording.js";

/**
 * A test case for each step. An undecided step is an error and not a skip, because CI servers show skips as green;
 * only a step that does not apply is skipped.
 */
export function renderJunit(result: Result): string {
  const { totals, checklist } = result;
  const counts = {
    tests: result.steps.length,
    failures: totals.fail,
    errors: totals["not-observed"] + totals.pending,
    skipped: totals["not-applicable"],
  };
  const name = result.rehearsal ? `${checklist.id} (rehearsal)` : checklist.id;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites${attributes({ name: "certsheet", ...counts })}>`,
    `  <testsuite${attributes({ name, ...counts, timestamp: result.judgedAt.slice(0, 19), time: 0 })}>`,
    ...result.steps.flatMap((step) => testCase(step, checklist.id)),
    ...(result.warnings.length > 0 ? [`    <system-err>${escaped(result.warnings.join("\n"))}</system-err>`] : []),
    "  </testsuite>",
    "</testsuites>",
    "",
  ].join("\n");
}

function testCase(step: StepResult, classname: string): string[] {
  const open = `    <testcase${attributes({ classname, name: `${step.id} ${step.title}`, time: 0 })}>`;
  const source = describeSource(step);
  const properties = source
    ? [`      <properties><property${attributes({ name: "run", value: source })}/></properties>`]
    : [];
  return [open, ...properties, `      ${outcome(step)}`, "    </testcase>"];
}

function outcome(step: StepResult): string {
  if (step.verdict === "not-applicable") return '<skipped message="not applicable"/>';
  if (step.verdict === "pass") return `<system-out>${details(findingsOf(step))}</system-out>`;
  const element = step.verdict === "fail" ? "failure" : "error";
  const message = reasonOf(step) ?? step.verdict;
  return `<${element}${attributes({ type: step.verdict, message })}>${details(obstaclesOf(step))}</${element}>`;
}

function details(findings: readonly TitledFinding[]): string {
  const paragraphs = findings.map(({ title, verdict, expected, observed, evidence }) => {
    const where = evidence.length > 0 ? `\n  evidence  ${describeEvidence(evidence)}` : "";
    return `${title}: ${verdict}\n  expected  ${expected}\n  observed  ${observed}${where}`;
  });
  return escaped(paragraphs.join("\n"));
}

function attributes(values: Record<string, string | number>): string {
  return Object.entries(values)
    .map(([name, value]) => ` ${name}="${escaped(String(value)).replaceAll("\n", "&#10;")}"`)
    .join("");
}

export function escaped(text: string): string {
  const entities: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };
  return printable(text).replace(/[&<>"]/g, (character) => entities[character] as string);
}
