import { formatDuration, SECOND } from "../../base/time.js";
import { grouped } from "../../base/words.js";
import type { Lane } from "../../timeline/lane.js";
import { AXIS_HEIGHT, type Axis, chart, LEFT, RIGHT, round } from "./axis.js";
import { type Content, html, type Markup } from "./markup.js";

const HEIGHT = 80;

/** Messages a second: "0.25", "12", "4,100". */
export function describeRate(rate: number): string {
  return rate >= 100 ? grouped(Math.round(rate)) : String(Number(rate.toPrecision(2)));
}

/** In its busiest period. */
export function peakOf({ rate }: Pick<Lane, "rate">): number {
  return Math.max(0, ...rate.counts) / rate.seconds;
}

/** The counts as a filled outline that stands on `base`, with the busiest period `height` high. */
export function outline(lane: Pick<Lane, "rate" | "from" | "to">, axis: Axis, base: number, height: number): Markup {
  const { from, seconds, counts } = lane.rate;
  const [start, most] = [Date.parse(from), Math.max(1, ...counts)];
  const [left, right] = [axis.x(lane.from), axis.x(lane.to)];
  const edge = (index: number): number =>
    Math.min(Math.max(right, left + 1), Math.max(left, axis.x(start + index * seconds * SECOND)));
  const steps = counts.map((count, index) =>
    count === counts[index + 1]
      ? ""
      : `V${round(base - (count > 0 ? Math.max(1, (height * count) / most) : 0))}H${edge(index + 1)}`,
  );
  return html`<path class="rate" d="M${left} ${base}${steps.join("")}V${base}z"/>`;
}

/** All the lanes' messages together, in the longest of their periods. */
export function renderRates(lanes: readonly Lane[], axis: Axis): Content {
  const busy = lanes.filter(({ messages }) => messages > 0);
  if (busy.length === 0) return false;
  let seconds = Math.max(...busy.map(({ rate }) => rate.seconds));
  while ((axis.to - axis.from) / (seconds * SECOND) > 400) seconds *= 2;
  const first = Math.floor(axis.from / (seconds * SECOND));
  const counts = Array.from({ length: Math.floor(axis.to / (seconds * SECOND)) - first + 1 }, () => 0);
  for (const { rate } of busy) {
    const start = Date.parse(rate.from) / SECOND;
    rate.counts.forEach((count, index) => {
      const at = Math.max(0, Math.floor((start + index * rate.seconds) / seconds) - first);
      counts[at] = (counts[at] ?? 0) + count;
    });
  }
  const iso = (time: number): string => new Date(time).toISOString();
  const total = {
    from: iso(axis.from),
    to: iso(axis.to),
    rate: { from: iso(first * seconds * SECOND), seconds, counts },
  };
  const [top, base] = [AXIS_HEIGHT + 6, AXIS_HEIGHT + 6 + HEIGHT];
  const peak = describeRate(peakOf(total));
  return chart(
    base + 6,
    `Messages a second on all lanes, at most ${peak}`,
    html`${axis.render(base)}<path class="grid" d="M${LEFT} ${top}H${RIGHT}M${LEFT} ${base}H${RIGHT}"/>${outline(total, axis, base, HEIGHT)}
<text class="label" x="${LEFT - 8}" y="${top + 4}">${peak}</text><text class="label" x="${LEFT - 8}" y="${base + 3}">0</text>
<text class="label" x="${LEFT - 8}" y="${top + 38}">messages a second</text>
<text class="label dim" x="${LEFT - 8}" y="${top + 52}">over ${formatDuration(seconds * SECOND)}</text>`,
  );
}
