import { HOUR, MINUTE, type Millis, SECOND } from "../../base/time.js";
import type { Zone } from "../../base/zone.js";
import { html, type Markup } from "./markup.js";

/** In the units of a chart's viewBox. */
export const [WIDTH, LEFT, RIGHT] = [1000, 150, 975];
export const AXIS_HEIGHT = 20;

const STEPS = [
  ...[1, 2, 5, 10, 15, 30].flatMap((count) => [count * SECOND, count * MINUTE]),
  ...[1, 2, 3, 6, 12, 24].map((count) => count * HOUR),
].sort((a, b) => a - b);
const MOST_TICKS = 11;

export const round = (value: number): number => Math.round(value * 10) / 10;

/** Places times across a chart. */
export class Axis {
  readonly from: Millis;
  readonly to: Millis;

  constructor(
    from: Millis,
    to: Millis,
    private readonly zone: Zone,
  ) {
    const margin = Math.max(SECOND, (to - from) / 100);
    [this.from, this.to] = [from - margin, to + margin];
  }

  /** A time outside the chart is put at its edge. */
  x(time: Millis | string): number {
    const share = ((typeof time === "string" ? Date.parse(time) : time) - this.from) / (this.to - this.from);
    return round(LEFT + (RIGHT - LEFT) * Math.min(1, Math.max(0, share)));
  }

  /** The exchange's clock along the top, and grid lines down to `height`. */
  render(height: number): Markup {
    const { from, to, zone } = this;
    const least = (to - from) / MOST_TICKS;
    const step = STEPS.find((each) => each >= least) ?? Math.ceil(least / (24 * HOUR)) * 24 * HOUR;
    const midnight = zone.instant(zone.date(from), 0);
    const ticks: Markup[] = [];
    for (let time = midnight + Math.ceil((from - midnight) / step) * step; time <= to; time += step) {
      const label = step >= 24 * HOUR ? zone.date(time + HOUR) : zone.clock(time).slice(0, step < MINUTE ? 8 : 5);
      const x = this.x(time);
      ticks.push(
        html`<path class="grid" d="M${x} ${AXIS_HEIGHT - 4}V${height}"/><text class="tick" x="${x}" y="12">${label}</text>`,
      );
    }
    return html`<text class="label dim" x="${LEFT - 34}" y="12">${zone.label}</text>${ticks}`;
  }
}

export function chart(height: number, label: string, content: Markup): Markup {
  return html`<div class="wide chart"><svg viewBox="0 0 ${WIDTH} ${height}" role="img" aria-label="${label}">${content}</svg></div>\n`;
}
