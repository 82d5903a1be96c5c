import { append } from "../../base/lists.js";
import { describePlace } from "../../base/place.js";
import { formatDuration, MINUTE, SECOND } from "../../base/time.js";
import { counted, grouped } from "../../base/words.js";
import type { StepResult } from "../../judge/result.js";
import { type Lane, MARK_KINDS, type Mark, type MarkKind } from "../../timeline/lane.js";
import { clip } from "../screen.js";
import { VERDICT_LABELS } from "../wording.js";
import { AXIS_HEIGHT, Axis, chart, LEFT, round, WIDTH } from "./axis.js";
import { type Content, html, type Markup, table } from "./markup.js";
import { anchorOf, type Page, runOf, SIGNS } from "./page.js";
import { describeRate, outline, peakOf, renderRates } from "./rates.js";

/** Lanes further apart than this get an axis each. */
const APART = 30 * MINUTE;
/** So that a chart fits a printed page. */
const LANES_IN_A_CHART = 32;
const MOST_LISTED = 40;
const STEP_ROW = 18;

/** Each kind has a shape of its own, around (0, 0), so that it reads without colour. */
const KINDS: Readonly<Record<MarkKind, readonly [label: string, shape: string]>> = {
  gap: ["Gap, not filled", "M-5 -5H5L0 6z"],
  drop: ["Connection lost", "M-5 -3l2 -2 3 3 3 -3 2 2 -3 3 3 3 -2 2 -3 -3 -3 3 -2 -2 3 -3z"],
  outage: ["Outage", "M-7 -5h14v10h-14z"],
  "filled-gap": ["Gap, filled", "M-4 -4H4L0 5z"],
  reset: ["Sequence reset", "M0 -6l5 6 -5 6 -5 -6z"],
  move: ["Other site", "M-4 -5l9 5 -9 5z"],
  recovery: ["Recovery", "M-3.5 -3.5h7v7h-7z"],
  logon: ["Logon", "M-4 0a4 4 0 1 0 8 0a4 4 0 1 0 -8 0"],
  note: ["Other event", "M-1 -5h2v10h-2z"],
};

interface Panel {
  from: number;
  to: number;
  run: string | undefined;
  lanes: Lane[];
}

export function renderTimeline(page: Page): Content {
  const lanes = page.result.timeline ?? [];
  if (lanes.length === 0) return html`<p>The input has no line or connection to show.</p>`;
  const kinds = MARK_KINDS.filter((kind) => lanes.some(({ marks }) => marks.some((mark) => mark.kind === kind)));
  const key = (shape: Markup, label: string): Markup =>
    html`<li><svg viewBox="-8 -8 16 16" aria-hidden="true">${shape}</svg>${label}</li>`;
  return html`<ul class="legend">${key(html`<path class="rate" d="M-8 6V0h5V-6h6V-2h5V6z"/>`, "Message rate, to each lane's own scale")}
${kinds.map((kind) => key(html`<path class="mark ${kind}" d="${KINDS[kind][1]}"/>`, KINDS[kind][0]))}</ul>
${panelsOf(lanes).map((panel) => renderPanel(page, panel))}`;
}

function panelsOf(lanes: readonly Lane[]): Panel[] {
  const spans = lanes.map((lane) => {
    const times = [lane, ...lane.marks].flatMap(({ from, to }) => [from, to ?? from]).map(Date.parse);
    return { lane, from: Math.min(...times), to: Math.max(...times) };
  });
  const panels: Panel[] = [];
  const panelOf = new Map<Lane, Panel>();
  for (const { lane, from, to } of spans.toSorted((a, b) => a.from - b.from)) {
    const run = runOf(lane);
    const near = panels.find((panel) => panel.run === run && from <= panel.to + APART);
    if (near) near.to = Math.max(near.to, to);
    else panels.push({ from, to, run, lanes: [] });
    panelOf.set(lane, near ?? (panels.at(-1) as Panel));
  }
  for (const lane of lanes) panelOf.get(lane)?.lanes.push(lane);
  return panels;
}

function renderPanel(page: Page, panel: Panel): Markup {
  const { from, to, run, lanes } = panel;
  const axis = new Axis(from, to, page.zone);
  const steps = renderSteps(page, panel, axis);
  const roomy = lanes.length <= 16;
  const pitch = roomy ? 30 : 16;
  const charts: Markup[] = [];
  for (let first = 0; first < lanes.length; first += LANES_IN_A_CHART) {
    const some = lanes.slice(first, first + LANES_IN_A_CHART);
    const height = steps.bottom + some.length * pitch + 4;
    const edges = steps.edges.map((x) => `M${x} ${steps.bottom}V${height}`).join("");
    const rows = some.map((lane, index) => renderLane(page, lane, axis, steps.bottom + index * pitch, pitch));
    const label = `Timeline of ${some[0]?.name}${some.length > 1 ? ` to ${some.at(-1)?.name}` : ""}`;
    charts.push(
      chart(
        height,
        label,
        html`${axis.render(height)}${steps.markup}${rows}${edges && html`<path class="edge" d="${edges}"/>`}`,
      ),
    );
  }
  return html`<section class="panel"><h3>${run && `Run ${run}: `}${page.zone.span(from, to)}</h3>
${charts}${renderRates(lanes, axis)}${renderTotals(lanes)}${renderTrouble(page, lanes)}</section>`;
}

/** A step is shown as its window; one with none, at the time of its evidence. Steps that overlap take further rows. */
function renderSteps(
  page: Page,
  { from, to, run }: Panel,
  axis: Axis,
): { markup: Content; bottom: number; edges: number[] } {
  const ends: number[] = [];
  const edges = new Set<number>();
  const spanOf = ({ window, time }: StepResult): [number, number] => [
    Date.parse(window?.from ?? time ?? ""),
    window ? (window.to ? Date.parse(window.to) : Infinity) : Date.parse(time ?? ""),
  ];
  const shown = page.result.steps
    .filter((step) => step.verdict !== "not-applicable" && runOf(step) === run)
    .filter((step) => spanOf(step)[0] <= to + SECOND && spanOf(step)[1] >= from - SECOND)
    .sort((a, b) => spanOf(a)[0] - spanOf(b)[0]);
  const markup = shown.map((step) => {
    const [left, right] = spanOf(step).map((time) => axis.x(time)) as [number, number];
    const label = `${SIGNS[step.verdict]} ${step.id}`;
    const width = Math.max(right - left, label.length * 6.5 + 6);
    const x = Math.min(left, WIDTH - width);
    const free = ends.findIndex((end) => end <= x);
    const row = free < 0 ? ends.length : free;
    ends[row] = round(x + width) + (step.window ? 0 : 2);
    const y = AXIS_HEIGHT + row * STEP_ROW;
    if (step.window) for (const edge of [left, right]) edges.add(edge);
    const room = Math.floor((width - 8) / 6.2);
    const text = step.window && room > label.length + 6 ? clip(`${label} ${step.title}`, room) : label;
    return html`<a href="#${anchorOf(page, step)}" class="window ${step.verdict}"><title>${step.id} ${step.title}: ${VERDICT_LABELS[step.verdict]}</title><rect x="${x}" y="${y}" width="${round(width)}" height="15"/><path d="M${left} ${y}v15"/><text x="${x + 4}" y="${y + 11.5}">${text}</text></a>`;
  });
  const title = ends.length > 0 && html`<text class="label" x="${LEFT - 8}" y="${AXIS_HEIGHT + 12}">steps</text>`;
  return { markup: [title, markup], bottom: AXIS_HEIGHT + ends.length * STEP_ROW + 4, edges: [...edges] };
}

function renderLane(page: Page, lane: Lane, axis: Axis, top: number, pitch: number): Markup {
  const [left, height] = [axis.x(lane.from), pitch - 4];
  const middle = top + height / 2;
  const detailed = pitch > 20 && lane.detail;
  // The worst is drawn last, but an outage lies under the rest.
  const rank = ({ kind }: Mark): number => (kind === "outage" ? Infinity : MARK_KINDS.indexOf(kind));
  const marks = lane.marks
    .toSorted((a, b) => (rank(a) === rank(b) ? 0 : rank(b) - rank(a)))
    .map((mark) => {
      const [x, end] = [axis.x(mark.from), axis.x(mark.to ?? mark.from)];
      const title = html`<title>${page.zone.clock(mark.from, 3)} ${describeMark(mark)}</title>`;
      if (mark.kind === "outage")
        return html`<rect class="mark outage" x="${x}" y="${top}" width="${round(Math.max(2, end - x))}" height="${height}">${title}</rect>`;
      // In a tall lane, a reset does not hide the gap or the move that comes with it.
      const y =
        middle +
        (pitch > 20 ? ({ gap: -7, "filled-gap": -7, move: 7, logon: 7, note: 7 }[mark.kind as string] ?? 0) : 0);
      const tail = end - x > 4 ? `M0 -1H${round(end - x)}v2H0z` : "";
      return html`<path class="mark ${mark.kind}" transform="translate(${x} ${y})" d="${KINDS[mark.kind]?.[1]}${tail}">${title}</path>`;
    });
  return html`<g class="lane"><text class="label" x="${LEFT - 8}" y="${middle + (detailed ? -2 : 4)}">${clip(lane.name, 22)}</text>${detailed && html`<text class="label dim" x="${LEFT - 8}" y="${middle + 10}">${clip(detailed, 24)}</text>`}
<rect class="span" x="${left}" y="${top}" width="${round(Math.max(1, axis.x(lane.to) - left))}" height="${height}"/>${outline(lane, axis, top + height, height - 1)}${marks}</g>\n`;
}

function describeMark({ text, count, from, to }: Mark): string {
  const length = formatDuration(Date.parse(to ?? from) - Date.parse(from));
  return count > 1 ? `${text} (and ${grouped(count - 1)} more in ${length})` : text;
}

function renderTotals(lanes: readonly Lane[]): Content {
  const rows = lanes.map((lane) => {
    const count = (...kinds: MarkKind[]): string =>
      grouped(lane.marks.reduce((sum, mark) => sum + (kinds.includes(mark.kind) ? mark.count : 0), 0));
    const seconds = Math.max(lane.rate.seconds, (Date.parse(lane.to) - Date.parse(lane.from)) / SECOND);
    const mean = lane.messages / seconds;
    const rates = [mean, Math.max(mean, peakOf(lane))].map(describeRate);
    const name = html`${lane.name} <span class="dim">${lane.detail}</span>`;
    return [
      name,
      grouped(lane.messages),
      ...rates,
      formatDuration(lane.rate.seconds * SECOND),
      count("outage"),
      count("gap", "filled-gap"),
      count("gap"),
      count("reset"),
    ];
  });
  return table(
    [
      "Lane",
      "#Messages",
      "#Mean a second",
      "#Peak a second",
      "#Peak over",
      "#Outages",
      "#Gaps",
      "#Not filled",
      "#Resets",
    ],
    rows,
  );
}

/** Paper has no tooltips. Where not all fit, each kind has its turn, the worst first. */
function renderTrouble({ zone, shorten }: Page, lanes: readonly Lane[]): Content {
  const byKind = new Map<MarkKind, { lane: Lane; mark: Mark; turn: number }[]>();
  for (const lane of lanes)
    for (const mark of lane.marks) append(byKind, mark.kind, { lane, mark, turn: byKind.get(mark.kind)?.length ?? 0 });
  const all = MARK_KINDS.slice(0, MARK_KINDS.indexOf("recovery")).flatMap((kind) => byKind.get(kind) ?? []);
  const listed = all.toSorted((a, b) => a.turn - b.turn).slice(0, MOST_LISTED);
  const rows = listed
    .sort((a, b) => a.mark.from.localeCompare(b.mark.from, "en"))
    .map(({ lane, mark }) => [
      ...[zone.clock(mark.from, 3), lane.name, KINDS[mark.kind][0]].map(
        (text) => html`<span class="place">${text}</span>`,
      ),
      describeMark(mark),
      mark.evidence && shorten(describePlace(mark.evidence)),
    ]);
  const rest = all.length - listed.length;
  return [
    table([`Time (${zone.label})`, "Lane", "What", "Detail", "Evidence"], rows),
    rest > 0 &&
      html`<p class="dim">The charts show ${counted(rest, "more mark")}, which result.json lists under "timeline".</p>`,
  ];
}
