import type { Evidence } from "../base/place.js";
import type { Warnings } from "../base/warnings.js";
import { grouped } from "../base/words.js";
import type { Result, RunInput } from "../judge/result.js";
import { findingsOf } from "../report/wording.js";

/** It keeps the pack small enough to mail. */
const MOST_CITED = 5000;

export interface Citation {
  /** "step 8", "table gaps". */
  by: Set<string>;
  /** Which of the messages on a log's line are meant. */
  times: Set<string | undefined>;
}

/** The frames and lines that a result points at, by input and number: those of the checks first, then samples and tables. */
export function citationsOf(result: Result, warnings: Warnings): Map<RunInput, Map<number, Citation>> {
  const cited = new Map(result.inputs.map((input) => [input, new Map<number, Citation>()]));
  const inputs = new Map(result.inputs.map((input) => [`${input.run}/${input.file}`, input]));
  let count = 0;
  const cite = ({ file, frame, line, time }: Evidence, run: unknown, by: string): void => {
    // An answers file is evidence too, and is packed whole.
    const numbers = cited.get(inputs.get(`${run}/${file}`) as RunInput);
    const number = frame ?? line;
    if (!numbers || number === undefined) return;
    if (!numbers.has(number) && ++count > MOST_CITED) return;
    const citation = numbers.get(number) ?? { by: new Set(), times: new Set() };
    numbers.set(number, citation);
    citation.by.add(by);
    citation.times.add(time);
  };
  for (const step of result.steps)
    for (const { evidence } of findingsOf(step)) for (const each of evidence) cite(each, step.run, `step ${step.id}`);
  for (const { id, run, checks } of result.steps)
    for (const { samples = [] } of checks) for (const each of samples) cite(each, run, `step ${id}`);
  for (const [table, rows] of Object.entries(result.tables)) {
    for (const { evidence, run } of rows) {
      const [, file, number] = /^(.*) (?:frame|line) (\d+)$/s.exec(String(evidence)) ?? [];
      if (file) cite({ file, frame: Number(number) }, run, `table ${table}`);
    }
  }
  if (count > MOST_CITED)
    warnings.add(`the result cites more than ${grouped(MOST_CITED)} frames and lines, and the rest were left out`);
  return cited;
}
