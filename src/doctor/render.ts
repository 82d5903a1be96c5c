import { formatDuration } from "../base/time.js";
import { byteSize, counted, listed, printable } from "../base/words.js";
import { Zone } from "../base/zone.js";
import { hanging, type Screen } from "../report/screen.js";
import { renderWarning } from "../report/terminal.js";
import { nameLines } from "../report/wording.js";
import { describeOffset } from "./clock.js";
import {
  type Diagnosis,
  type Holdings,
  LEVELS,
  type Level,
  type LineHeard,
  type Outlook,
  type StepOutlook,
} from "./diagnosis.js";

const COLOURS = { problem: "red", warning: "yellow", unchecked: "yellow", note: "dim" } as const satisfies Record<
  Level,
  string
>;
const OUTLOOKS: Readonly<Record<Outlook, string>> = {
  decidable: "this input could decide it",
  "needs-capture": "needs the test's traffic",
  "needs-operator": "needs the operator",
  blocked: "blocked",
  "not-applicable": "does not apply",
};
const LABEL_WIDTH = 11;
const MOST_SERVICES = 8;

export function renderDiagnosis(diagnosis: Diagnosis, screen: Screen): string {
  const { checklist, input, steps, findings, warnings, capture, status } = diagnosis;
  const { paint, width } = screen;
  const zone = new Zone(checklist.zone);
  const row = (label: string, text: string, colour = paint.dim): string =>
    hanging(`  ${colour(label.padEnd(LABEL_WIDTH))}`, printable(text), width, LABEL_WIDTH + 2);
  const lines = [paint.bold(printable(checklist.title))];
  const about = [checklist.date, checklist.role].filter(Boolean).join("; ");
  if (about) lines.push(paint.dim(printable(about)));

  if (input)
    lines.push("", paint.bold("Input"), ...describeInput(input, zone).map(([label, text]) => row(label, text)));
  lines.push(...warnings.map((warning) => renderWarning(warning, screen)));

  lines.push("", `${paint.bold("Steps")}  ${paint.dim("(no verdicts: certsheet run gives those)")}`);
  const runs = runsAlike(steps);
  const idWidth = Math.max(...runs.map(([ids]) => ids.length));
  for (const [ids, { outlook, reason }] of runs) {
    const text = `${OUTLOOKS[outlook]}${reason ? `: ${reason}` : ""}`;
    lines.push(hanging(`  ${printable(ids).padEnd(idWidth)}  `, printable(text), width));
  }

  lines.push("", paint.bold("Findings"));
  for (const { id, level, found, advice } of findings)
    lines.push(row(level, `${found} [${id}]`, paint[COLOURS[level]]), row("", `→ ${advice}`));

  if (capture) {
    const { from, to, command } = capture;
    const when =
      from && to
        ? `at least ${zone.span(from, to)}`
        : from
          ? `from ${zone.full(from)}`
          : "from before your application connects";
    // Never wrapped, so that it can be pasted.
    lines.push("", `${paint.bold("Capture")}  ${when}`, `  ${printable(command)}`);
  }

  const totals = LEVELS.flatMap((level) => {
    const count = findings.filter((finding) => finding.level === level).length;
    return count > 0 ? counted(count, level, level === "unchecked" ? level : undefined) : [];
  });
  const colour = ({ ready: "green", "not-ready": "red", unsure: "yellow" } as const)[status];
  lines.push("", `${paint.bold[colour](status.replace("-", " ").toUpperCase())}  ${totals.join(", ")}`);
  return lines.join("\n");
}

/** Neighbours of which the same is said share a row. */
function runsAlike(steps: readonly StepOutlook[]): [ids: string, step: StepOutlook][] {
  const runs: { first: StepOutlook; last: StepOutlook }[] = [];
  for (const step of steps) {
    const run = runs.at(-1);
    if (run?.first.outlook === step.outlook && run.first.reason === step.reason) run.last = step;
    else runs.push({ first: step, last: step });
  }
  return runs.map(({ first, last }) => [first === last ? first.id : `${first.id} to ${last.id}`, first]);
}

function describeInput(input: Holdings, zone: Zone): [label: string, text: string][] {
  const { files, from, to, frames, snapLength, vlanTags, services, clock, bytesPerSecond: rate } = input;
  const size = byteSize(files.reduce((sum, { bytes }) => sum + bytes, 0));
  const groups = (label: string, key: keyof LineHeard): string | false => {
    const lines = input.lines.filter((line) => line[key] > 0).map(({ line }) => line);
    return lines.length > 0 && `${label} ${nameLines(lines)}`;
  };
  const sources = ["production", "dr", null].map((site) => {
    const addresses = input.sources.filter((source) => source.site === site).map(({ address }) => address);
    return (
      addresses.length > 0 && `${listed(addresses, "and", 4)} (${site === "dr" ? "DR" : (site ?? "unknown site")})`
    );
  });
  const parts = (...each: (string | false)[]): string => each.filter(Boolean).join("; ");
  const connections = services
    .slice(0, MOST_SERVICES)
    .map(
      ({ protocol, client, server, connections: count, bytes }) =>
        `${protocol}, ${client} to ${server}: ${counted(count, "connection")}, ${byteSize(bytes)}`,
    );
  if (services.length > MOST_SERVICES)
    connections.push(`and ${services.length - MOST_SERVICES} more; --json lists them`);
  const whole =
    snapLength === null ? `none cut; the longest has ${input.longestFrame} bytes` : `cut to ${snapLength} bytes`;
  const rows: [string, string | false | null][] = [
    ["files", `${counted(files.length, files.every(({ log }) => log) ? "log" : "file")}, ${size}`],
    ["time", from && to && `${zone.span(from, to)} (${formatDuration(Date.parse(to) - Date.parse(from))})`],
    [
      "frames",
      frames > 0 && parts(counted(frames, "frame"), whole, vlanTags > 0 && `up to ${counted(vlanTags, "VLAN tag")}`),
    ],
    ["protocols", listed(input.protocols) || "none that certsheet reads"],
    [
      "lines",
      parts(
        groups("A on", "a"),
        groups("B on", "b"),
        groups("retransmissions on", "retransmission"),
        groups("playback on", "playback"),
      ),
    ],
    ["sources", parts(...sources)],
    ["tcp", connections.join("\n")],
    ["sessions", listed(input.sessions, "and", MOST_SERVICES)],
    ["other", input.other],
    ["clock", clock && `frames are stamped ${describeOffset(clock.median)}, the journey included`],
    ["rate", rate && `${byteSize(rate.mean)}/s; ${byteSize(rate.busiestMinute)}/s in the busiest minute`],
  ];
  return rows.filter((each): each is [string, string] => Boolean(each[1]));
}
