import { append } from "../base/lists.js";
import { describePlace } from "../base/place.js";
import { counted, grouped, listed, printable } from "../base/words.js";
import type { Comparison, Difference } from "../compare/model.js";
import { describeAmount, describeIgnored, describeUnmatched, describeValue } from "../compare/wording.js";
import { hanging, type Screen } from "../report/screen.js";
import { mark } from "../report/terminal.js";

const MOST_ALIKE = 3;
const MOST_KINDS = 15;

/** A comparison for a person. Without `verbose`, differences in one field with one kind of cause are shown a few times only. */
export function renderComparison(comparison: Comparison, screen: Screen, verbose: boolean): string {
  const { paint, width } = screen;
  const { file, kind, protocol, verdict, rows, compared, values, differences, differenceCount, columns } = comparison;
  const text = (lead: string, words: string): string => hanging(lead, printable(words).replaceAll("\n", "\\n"), width);
  const lines = [
    `${mark(verdict === "incomplete" ? "not-observed" : verdict, screen)} ${paint.bold(printable(file))}  ${paint.dim(`${protocol.toUpperCase()} ${kind}, ${counted(rows, "row")}`)}`,
  ];
  const alike = new Map<string, Difference[]>();
  for (const each of differences)
    append(alike, verbose ? "" : `${each.field.replace(/\[\d+\]/g, "")} ${each.cause?.kind}`, each);
  const shown = verbose
    ? differences
    : [...alike.values()].slice(0, MOST_KINDS).flatMap((group) => group.slice(0, MOST_ALIKE));
  for (const { where, field, ours, theirs, cause, line, evidence } of shown) {
    const places = [evidence && describePlace(evidence), line !== null && describePlace({ file, line })];
    lines.push(
      text("    ", field === "entry" ? where : `${where}: ${field}`),
      text("      ours      ", describeValue(ours)),
      text("      theirs    ", describeValue(theirs)),
      ...(cause ? [text("      likely    ", cause.text)] : []),
      ...(places.some(Boolean) ? [text("      evidence  ", places.filter(Boolean).join("; "))] : []),
    );
  }
  if (differenceCount > shown.length)
    lines.push(`    and ${grouped(differenceCount - shown.length)} more${verbose ? "" : "; --verbose shows them"}`);
  const found = differenceCount > 0 ? counted(differenceCount, "difference") : "no difference";
  const facts = [
    compared > 0 && `${found} in ${describeAmount(kind, compared, values)}`,
    compared > 0 && `columns compared: ${listed(columns.compared, "and", verbose ? Infinity : 12)}`,
    describeIgnored(comparison),
    describeUnmatched(comparison),
    ...(verbose ? comparison.unmatched.slice(1).map(({ line, why }) => `line ${line}: ${why}`) : []),
    ...comparison.notes,
  ];
  return [...lines, ...facts.flatMap((fact) => (fact ? text("  ", fact) : []))].join("\n");
}

export function renderAgreement(verdict: Comparison["verdict"], { paint }: Screen): string {
  if (verdict === "pass") return `${paint.bold.green("PASS")}  what was compared agrees with the wire`;
  if (verdict === "fail") return `${paint.bold.red("FAIL")}  the handler differs from the wire`;
  return `${paint.bold.yellow("INCOMPLETE")}  not every row could be compared`;
}
