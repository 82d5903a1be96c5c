import { formatRange } from "../../base/ranges.js";
import type { Millis } from "../../base/time.js";
import { counted } from "../../base/words.js";
import type { BlindSpot } from "../events.js";
import type { Health } from "../protocol.js";
import type { Line } from "./line.js";
import type { OpraSettings } from "./settings.js";

/** How a line stands while the input is still coming. */

/** A gap can be filled, and a zero quote can come, until the input ends. So neither has a verdict before that. */
export function unsettledOn(line: Line): BlindSpot[] {
  const { gaps, openGaps, zeroQuotes } = line.awaited();
  const spot = (from: Millis, to: Millis, what: string): BlindSpot => ({
    from,
    to,
    scope: { line: line.line },
    reason: `line ${line.line} still awaits ${what}`,
  });
  return [
    ...gaps.map(({ since, time, first, end }, index) =>
      spot(
        openGaps > gaps.length ? (gaps[index - 1] ?? { time: since }).time : since,
        time,
        formatRange(first, end - 1),
      ),
    ),
    ...(zeroQuotes ? [spot(zeroQuotes.resetAt, zeroQuotes.resetAt, "zero quotes")] : []),
  ];
}

export function healthOf(line: Line, settings: OpraSettings, now: Millis): Health {
  const { gaps, openGaps, zeroQuotes } = line.awaited();
  const { sites, messages, lostA, lostB } = line.row();
  const [gap] = gaps;
  const silent = line.health.isSilent(now);
  const troubles = [
    silent && "silent",
    gap &&
      `${now - gap.time < settings.retransmissionTime ? "open" : "overdue"} gap ${formatRange(gap.first, gap.end - 1)}${openGaps > 1 ? " and more" : ""}`,
    zeroQuotes?.unanswered &&
      now - zeroQuotes.resetAt >= settings.zeroQuoteTime &&
      `${counted(zeroQuotes.unanswered, "zero quote")} overdue`,
  ];
  return {
    subject: `line ${line.line}`,
    up: !silent,
    trouble: troubles.filter(Boolean).join(", ") || undefined,
    detail: `${sites}, ${counted(Number(messages), "message")}, lost ${lostA} on A and ${lostB} on B`,
  };
}
