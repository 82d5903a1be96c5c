import { formatNumbers } from "../../base/ranges.js";
import { formatDuration, isoOf, MINUTE, SECOND } from "../../base/time.js";
import { counted, grouped, listed } from "../../base/words.js";
import type { Row, Tables } from "../protocol.js";
import { participantName } from "./codes.js";
import type { Halt } from "./line-health.js";

/** Joins the lines' halts: one row for each participant and stretch of time. */
export function haltRows(halts: readonly (Halt & { line: number })[]): Row[] {
  const joined: (Halt & { lines: Set<number> })[] = [];
  for (const { line, ...halt } of halts.toSorted((a, b) => a.from - b.from || a.participant - b.participant)) {
    const open = joined.findLast(({ participant }) => participant === halt.participant);
    if (!open || halt.from - open.to >= MINUTE) joined.push({ ...halt, lines: new Set([line]) });
    else Object.assign(open, { to: Math.max(open.to, halt.to), quotes: open.quotes + halt.quotes }).lines.add(line);
  }
  return joined.map(({ participant, from, to, quotes, lines }) => ({
    ...{
      participant: participantName(String.fromCharCode(participant)),
      from: isoOf(from),
      to: isoOf(to),
    },
    ...{ quotes, lines: formatNumbers(lines) },
  }));
}

/** What is worth knowing of a run beside its verdicts, a sentence each. The tables have the detail. */
export function findingsOf({ lines = [], gaps = [], halts = [] }: Tables): Row[] {
  const total = (column: string): number => lines.reduce((sum, row) => sum + Number(row[column]), 0);
  const most = (column: string): Row | undefined =>
    lines
      .filter((row) => row[column] !== null)
      .sort((a, b) => Math.abs(Number(b[column])) - Math.abs(Number(a[column])))[0];
  const [outage, lag] = [most("longestOutage"), most("longestLag")];
  const absent = ["A", "B"].filter((stream) => lines.length > 0 && total(`blocks${stream}`) === 0);
  const requests = gaps
    .filter(({ filled }) => !filled)
    .map(
      ({ line, request, requestWithOffset }) =>
        `line ${line}: ${request}${requestWithOffset ? ` (${requestWithOffset} with the offset)` : ""}`,
    );
  const findings = [
    outage &&
      `${counted(total("silences"), "silence")} longer than Line Integrity allows; the longest outage is ${formatDuration(Number(outage.longestOutage) * SECOND)}, on line ${outage.line}`,
    absent.length === 1 && `the input has no stream ${absent[0]}`,
    total("lostA") + total("lostB") > 0 &&
      `stream A lost ${counted(total("lostA"), "sequence number")} and stream B ${grouped(total("lostB"))}`,
    lag &&
      lag.longestLag !== 0 &&
      `the streams are up to ${formatDuration(Math.abs(Number(lag.longestLag)))} apart, on line ${lag.line}, with ${Number(lag.longestLag) < 0 ? "A" : "B"} the later`,
    halts.length > 0 &&
      `${counted(halts.length, "trading halt")} (quote type T), from ${listed([...new Set(halts.map(({ participant }) => String(participant)))], "and", 8)}`,
    requests.length > 0 && `ranges to request: ${listed(requests, "and", 6)}`,
  ];
  return findings.flatMap((finding) => (finding ? { finding } : []));
}
