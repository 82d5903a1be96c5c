import { describePlace, type Evidence } from "../base/place.js";
import { formatNumbers } from "../base/ranges.js";
import { listed } from "../base/words.js";
import type { Zone } from "../base/zone.js";
import { type Finding, type Result, type StepResult, VERDICTS, type Verdict } from "../judge/result.js";

/** Wording that the reports share. */

export const VERDICT_LABELS: Readonly<Record<Verdict | Result["verdict"], string>> = {
  pass: "Pass",
  fail: "Fail",
  "not-observed": "Not observed",
  pending: "Pending",
  "not-applicable": "Not applicable",
  incomplete: "Incomplete",
};

const TOTAL_WORDS: Readonly<Record<Verdict, string>> = {
  pass: "passed",
  fail: "failed",
  "not-observed": "not observed",
  pending: "pending",
  "not-applicable": "not applicable",
};

/** "1 failed, 7 passed". */
export function describeTotals(totals: Result["totals"]): string {
  return VERDICTS.filter((verdict) => totals[verdict] > 0)
    .map((verdict) => `${totals[verdict]} ${TOTAL_WORDS[verdict]}`)
    .join(", ");
}

/** "lines 1-4, 96". */
export function nameLines(lines: readonly number[]): string {
  return `line${lines.length === 1 ? "" : "s"} ${formatNumbers(lines)}`;
}

/** "day.pcap frames 12 and 80211", a part for each file. */
export function describeEvidence(evidence: readonly Evidence[], most = 6): string {
  const files = [...new Set(evidence.map(({ file }) => file))];
  const parts = files.map((file) => {
    const here = evidence.filter((each) => each.file === file);
    const numbers = [...new Set(here.map(({ frame, line }) => Number(frame ?? line)))].sort((a, b) => a - b);
    if (numbers.length === 1) return describePlace(here[0] as Evidence);
    return `${file} ${here[0]?.frame === undefined ? "lines" : "frames"} ${listed(numbers.map(String), "and", most)}`;
  });
  return parts.join("; ");
}

export type TitledFinding = Finding & { title: string };

/** Each finding of each check, under a title such as "zero quotes, line 96". */
export function findingsOf(step: StepResult): TitledFinding[] {
  return step.checks.flatMap((check) =>
    [check, ...(check.others ?? [])].map((finding) => ({
      ...finding,
      title: finding.subject ? `${check.title}, ${finding.subject}` : check.title,
    })),
  );
}

/** What kept a step from passing, worst first, with what two checks both found said once. */
export function obstaclesOf(step: StepResult): TitledFinding[] {
  const worstFirst = findingsOf(step)
    .filter(({ verdict }) => verdict !== "pass")
    .sort((a, b) => VERDICTS.indexOf(a.verdict) - VERDICTS.indexOf(b.verdict));
  const said = new Set<string>();
  return worstFirst.filter(({ observed }) => !said.has(observed) && said.add(observed));
}

/** "08:30-09:15", with dates where the window is not on the checklist's `date`. */
export function describeWindow(window: StepResult["window"], zone: Zone, date: string | null): string {
  if (!window) return "";
  const edge = (time: string): string =>
    `${zone.date(time) === date ? "" : `${zone.date(time)} `}${zone.clock(time).replace(/:00$/, "")}`;
  return window.to === null ? `from ${edge(window.from)}` : `${edge(window.from)} to ${edge(window.to)}`;
}

/** An answer that is a time is shown on the exchange's clock. */
export function describeAnswer(answer: string | null, zone: Zone): string {
  return answer !== null && /^\d{4}-\d\d-\d\dT[\d:]{8}\.\d{9}Z$/.test(answer) ? zone.full(answer, 3) : (answer ?? "");
}

/** The chief reason why a step did not pass. */
export function reasonOf(step: StepResult): string | null {
  const [obstacle] = obstaclesOf(step);
  return step.verdict !== "pass" && obstacle ? `${obstacle.title}: ${obstacle.observed}` : null;
}

/** "replaces monday (fail)", for a merged step that other runs observed too. */
export function describeAttempts({ otherAttempts = [] }: StepResult): string {
  const part = (lead: string, replaced: boolean): string[] => {
    const some = otherAttempts.filter((other) => other.replaced === replaced);
    return some.length > 0 ? [`${lead} ${listed(some.map(({ run, verdict }) => `${run} (${verdict})`))}`] : [];
  };
  return [...part("replaces", true), ...part("stands against the later", false)].join("; ");
}

/** "From run friday; replaces monday (fail).", or nothing for a step that was not merged. */
export function describeSource(step: StepResult): string {
  return step.run ? `${[`From run ${step.run}`, describeAttempts(step)].filter(Boolean).join("; ")}.` : "";
}

/** "1.1, 5.1 to 5.22": three or more steps that follow each other in `all` make a range. */
export function describeStepIds(ids: readonly string[], all: readonly StepResult[]): string {
  const groups: string[][] = [[]];
  for (const { id } of all) {
    if (ids.includes(id)) groups.at(-1)?.push(id);
    else groups.push([]);
  }
  return groups.flatMap((group) => (group.length > 2 ? `${group[0]} to ${group.at(-1)}` : group)).join(", ");
}

/** What the operator may answer. */
export function choicesOf({ boxes }: Pick<StepResult, "boxes">): readonly string[] {
  return boxes.length > 0 ? boxes : ["pass", "fail"];
}
