import { formatRange } from "../../base/ranges.js";
import { counted } from "../../base/words.js";
import type { Health } from "../protocol.js";
import type { FixSession } from "./session.js";

/** How a session stands while the input is still coming. */
export function healthOf({
  name,
  logons,
  logouts,
  ends,
  directions,
  server,
  messages,
  heartbeats,
}: FixSession): Health {
  const since = logons.findLast(({ party }) => party === server)?.at.time ?? -Infinity;
  const loggedOut = logouts.some(({ at }) => at.time > since);
  const lost = !loggedOut && ends.some(({ at }) => at.time > since);
  // A log that leaves heartbeats out has a gap for each.
  const gap = directions[server].gaps.findLast(
    ({ missing, at }) => missing.length > 0 && (heartbeats > 0 || !at.inLog),
  );
  return {
    subject: name,
    up: !loggedOut && !lost,
    trouble: lost ? "disconnected" : gap && `open gap ${formatRange(gap.first, gap.end - 1)}`,
    detail: `${loggedOut ? "logged out, " : ""}${counted(messages, "message")}`,
  };
}
