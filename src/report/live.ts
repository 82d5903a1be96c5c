import { formatNumbers } from "../base/ranges.js";
import { formatDuration, type Millis, SECOND } from "../base/time.js";
import { listed, printable } from "../base/words.js";
import type { Zone } from "../base/zone.js";
import type { StepResult, Verdict } from "../judge/result.js";
import type { Fields } from "../protocols/events.js";
import type { Health } from "../protocols/protocol.js";
import { clip, hanging, type Screen } from "./screen.js";
import { mark } from "./terminal.js";
import { describeAnswer, describeWindow, obstaclesOf, VERDICT_LABELS } from "./wording.js";

/** What `watch` shows while it runs. */

export type News = { text: string } & (
  | { type: "notice" | "warning" }
  | { type: "step"; id: string; title: string; verdict: Verdict; answer: string | null }
  | { type: "event"; event: string; fields: Fields }
  | { type: "health"; subjects: string[]; trouble: string | null }
);

/** One line of `watch --json`. `time` is null until the input has shown the exchange's clock. */
export type Change = News & { time: string | null };

export interface Standing {
  clock: Millis | undefined;
  steps: readonly StepResult[];
  current: StepResult | undefined;
  next: StepResult | undefined;
  health: readonly Health[];
  /** What the operator must not overlook. */
  alarm: string | undefined;
}

interface Layout extends Screen {
  rows: number;
  zone: Zone;
}

const FEW_SUBJECTS = 4;

export function renderChange(change: Change, zone: Zone, screen: Screen): string {
  const { paint, width } = screen;
  const time = change.time === null ? "--:--:--" : zone.clock(change.time);
  const room = width - time.length - 2;
  const line = (text: string): string => `${paint.dim(time)}  ${text}`;
  switch (change.type) {
    case "step": {
      const { id, title, verdict, text } = change;
      const word = verdict === "not-observed" ? "open again" : VERDICT_LABELS[verdict].toLowerCase();
      return line(`${mark(verdict, screen)} ${clip(`${id} ${title}: ${word}${text && `; ${text}`}`, room - 2)}`);
    }
    case "warning":
      return line(paint.yellow.bold(clip(`warning: ${change.text}`, room)));
    case "health":
      return line(
        paint[change.trouble ? "yellow" : "reset"](clip(`${nameAll(change.subjects)}: ${change.text}`, room)),
      );
    default:
      return line(clip(change.text, room));
  }
}

/** The screen below its title, in at most `layout.rows` lines. `foot` is the key help, or the question being asked. */
export function renderStanding(
  standing: Standing,
  changes: readonly Change[],
  foot: readonly string[],
  layout: Layout,
): string[] {
  const { paint, zone } = layout;
  const head = [
    ...(standing.alarm ? [paint.bgRed.white.bold(` ${standing.alarm} `)] : []),
    ...renderCue(standing, layout),
  ];
  const health = renderHealth(standing.health, layout);
  const room = Math.max(2, layout.rows - head.length - health.length - foot.length - 4);
  const stepRows = Math.min(standing.steps.length, Math.max(1, room - Math.min(4, room >> 1)));
  const news = changes.slice(-Math.max(1, room - stepRows)).map((change) => renderChange(change, zone, layout));
  const parts = [head, renderSteps(standing, stepRows, layout), health, news, foot];
  return parts.filter((part) => part.length > 0).flatMap((part, index) => (index > 0 ? ["", ...part] : part));
}

function renderCue({ clock, current, next }: Standing, { paint, width, zone }: Layout): string[] {
  const lines: string[] = [];
  const wrapped = (text: string): string[] => hanging("      ", printable(text), width).split("\n").slice(0, 2);
  if (current) {
    lines.push(`${paint.bold("Now")}   ${paint.bold(clip(`${current.id}  ${current.title}`, width - 6))}`);
    if (current.description) lines.push(...wrapped(current.description));
    if (current.expected) lines.push(...wrapped(`Expected: ${current.expected}`));
    const [obstacle] = current.verdict === "not-observed" ? obstaclesOf(current) : [];
    if (obstacle && obstacle.title !== "coverage")
      lines.push(paint.dim(`      ${clip(`Awaiting: ${obstacle.expected}`, width - 6)}`));
  }
  if (next) {
    const from = next.window ? Date.parse(next.window.from) : Number.NaN;
    const wait = from - (clock ?? Number.NaN);
    const when = wait > 0 ? `, at ${zone.clock(from)}, in ${formatDuration(Math.ceil(wait / SECOND) * SECOND)}` : "";
    lines.push(`Next  ${clip(`${next.id}  ${next.title}${when}`, width - 6)}`);
  }
  return lines;
}

/** As many steps as fit, around the current one. Failures further off are named on the last row. */
function renderSteps({ steps, current, clock }: Standing, rows: number, layout: Layout): string[] {
  const { paint, width, zone } = layout;
  const shown = rows < steps.length ? Math.max(1, rows - 1) : rows;
  const at = current ? steps.indexOf(current) : steps.findLastIndex(({ origin }) => origin !== null);
  const first = Math.max(0, Math.min(at - (shown >> 1), steps.length - shown));
  const idWidth = Math.max(...steps.map(({ id }) => id.length));
  const titleWidth = Math.min(Math.max(...steps.map(({ title }) => title.length)), width >> 1);
  const lines = steps.slice(first, first + shown).map((step) => {
    const { id, title, verdict, window, answer } = step;
    const open = verdict === "not-observed" && !(Date.parse(window?.to ?? "") <= (clock ?? -Infinity));
    const [obstacle] = obstaclesOf(step);
    const day = window && zone.date(window.from);
    const tail = open ? describeWindow(window, zone, day) : (obstacle?.observed ?? describeAnswer(answer, zone));
    const symbol = !open ? mark(verdict, layout) : step === current ? paint.cyan("›") : paint.dim("·");
    const name = `${printable(id).padEnd(idWidth)}  ${clip(title, titleWidth).padEnd(titleWidth)}`;
    return `${symbol} ${name}  ${paint[verdict === "fail" ? "red" : "dim"](clip(tail, width - name.length - 4))}`;
  });
  if (shown === steps.length) return lines;
  const ids = (verdict: Verdict): string[] => steps.filter((step) => step.verdict === verdict).map(({ id }) => id);
  const failed = ids("fail").length > 0 ? `; failed: ${listed(ids("fail"), "and", 8)}` : "";
  const summary = `of ${steps.length} steps, ${ids("pass").length} passed and ${ids("pending").length} pending${failed}`;
  return [...lines, `  ${paint[failed ? "red" : "dim"](clip(summary, width - 2))}`];
}

/** A row for each of a few subjects; for many, a row for each kind of trouble. */
function renderHealth(health: readonly Health[], { paint, width }: Layout): string[] {
  const row = (trouble: string | undefined, up: boolean, text: string): string =>
    `${trouble ? paint.yellow("▲") : paint[up ? "green" : "dim"]("●")} ${clip(text, width - 2)}`;
  if (health.length === 0) return [paint.dim("Nothing has been heard yet.")];
  if (health.length <= FEW_SUBJECTS)
    return health.map(({ subject, trouble, up, detail }) =>
      row(trouble, up, `${subject}: ${trouble ? `${trouble}; ` : ""}${detail}`),
    );
  const troubles = [...new Set(health.flatMap(({ trouble }) => trouble ?? []))];
  const having = (test: (each: Health) => boolean): string =>
    nameAll(health.filter(test).map(({ subject }) => subject));
  const rows = troubles
    .slice(0, FEW_SUBJECTS - 1)
    .map((trouble) => row(trouble, true, `${having((each) => each.trouble === trouble)}: ${trouble}`));
  const [others, well] = [
    having(({ trouble }) => troubles.indexOf(trouble ?? "") >= FEW_SUBJECTS - 1),
    having(({ trouble }) => !trouble),
  ];
  return [
    ...rows,
    ...(others ? [row("more", true, `${others}: in trouble too`)] : []),
    ...(well ? [row(undefined, true, `${well}: well`)] : []),
  ];
}

/** ["line 1", "line 2", "line 3"] as "lines 1-3". */
function nameAll(subjects: readonly string[]): string {
  const nounOf = (subject: string): string => subject.replace(/ \d+$/, "");
  const groups = [...new Set(subjects.map(nounOf))].map((noun) => {
    const own = subjects.filter((subject) => nounOf(subject) === noun);
    return own.length === 1
      ? (own[0] as string)
      : `${noun}s ${formatNumbers(own.map((each) => Number(each.slice(noun.length))))}`;
  });
  return groups.join("; ");
}
