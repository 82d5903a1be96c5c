import { counted, printable } from "../base/words.js";
import { Zone } from "../base/zone.js";
import type { Result } from "../judge/result.js";
import { AS_USED, RESULT } from "../report/as-used.js";
import { JUNIT, SHEET } from "../report/folder.js";
import { describeTotals, VERDICT_LABELS } from "../report/wording.js";
import { FRAMES_FILE, LINES_FILE } from "./evidence.js";
import type { PackedInput } from "./inputs.js";
import { INPUT_SUMS_FILE, SUMS_FILE } from "./sums.js";

export const README = "README.txt";
export const REPORT = "report.html";

const ABOUT: Readonly<Record<string, string>> = {
  [SHEET]: "The answers, each with its verdict and its evidence.",
  [REPORT]: "The same, to read in a browser.",
  [RESULT]: "The same, for programs.",
  [JUNIT]: "The same, for a CI server.",
  [FRAMES_FILE]: "The frames cited. Each one's comment gives its capture, its number there, and its steps.",
  [LINES_FILE]: "The log lines cited.",
  [`${AS_USED}/`]: "The checklist, the sheet's layout and the operator's answers, as they were used.",
  [INPUT_SUMS_FILE]: 'SHA-256 of the inputs. Check them with "sha256sum -c".',
  [SUMS_FILE]: 'SHA-256 of the files here. Check them with "sha256sum -c" or "certsheet pack --verify".',
};

/** The page that the exchange reads first. */
export function renderReadme(
  result: Result,
  inputs: readonly PackedInput[],
  files: readonly string[],
  notes: readonly string[],
): string {
  const { checklist, firm, verdict, totals } = result;
  const zone = new Zone(checklist.zone);
  const tops = new Set([...files, SUMS_FILE].map((name) => name.replace(/\/.*/s, "/")));
  const described = inputs.map(
    ({ name, input: { bytes, from, to } }) =>
      `  ${name}${bytes > 0 ? `: ${counted(bytes, "byte")}` : ""}${from && to ? `, ${zone.span(from, to)}` : ""}`,
  );
  const lines = [
    checklist.title,
    ...(firm.name ? [firm.name] : []),
    "",
    `Result: ${VERDICT_LABELS[verdict]} (${describeTotals(totals)})`,
    `${result.runs ? `Merged from ${counted(result.runs.length, "run")} on` : "Judged"} ${zone.full(result.judgedAt)}, by certsheet ${result.certsheet}`,
    ...(notes.length > 0 ? ["", "Note", ...notes.map((note) => `  - ${note}`)] : []),
    ...["", "Files", ...[...tops].map((name) => `  ${name.padEnd(18)} ${ABOUT[name] ?? ""}`.trimEnd())],
    ...["", "Inputs, which are not in the pack unless they are among its files", ...new Set(described)],
    "",
    "In the evidence, passwords, keys and bytes that are no part of a whole message are blanked.",
  ];
  return lines.map((line) => `${printable(line).replaceAll("\n", " ")}\n`).join("");
}
