import { formatRange } from "../../base/ranges.js";
import { counted } from "../../base/words.js";
import type { Health } from "../protocol.js";
import type { FixSession } from "./session.js";

/** How a session stands while the input is still coming. */
export function healthOf(session: FixSession): Health {
  const { name, logons, logouts, ends, server, messages } = session;
  const since = logons.findLast(({ party }) => party === server)?.at.time ?? -Infinity;
  const loggedOut = logouts.some(({ at }) => at.time > since);
  const lost = !loggedOut && ends.some(({ at }) => at.time > since);
  const gap = session.openGaps(server).at(-1);
  return {
    subject: name,
    up: !loggedOut && !lost,
    trouble: lost ? "disconnected" : gap && `open gap ${formatRange(gap.first, gap.end - 1)}`,
    detail: `${loggedOut ? "logged out, " : ""}${counted(messages, "message")}`,
  };
}
