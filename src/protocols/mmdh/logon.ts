import type { Millis } from "../../base/time.js";
import type { Fields } from "../events.js";
import type { Feed } from "./feed.js";
import type { Link } from "./link.js";

export const END_UNKNOWN = "the input does not show how the connection before it ended";

type LogonFields = Fields & { sendKey: boolean; resumes: boolean };

/** How the Logon on `link`, answered at `time`, stands to the user's `feed` so far. vocabulary.ts explains each field. */
export function logonFields({ request, server }: Link, feed: Feed | undefined, time: Millis): LogonFields {
  const previous = feed?.links.at(-1);
  const closure = previous?.closure;
  const [number, last] = [request?.internalSeqNum, feed?.last];
  const reached = number !== undefined && last !== undefined && number <= last;
  return {
    server,
    sendKey: request?.afterSendKey ?? false,
    newPassword: request?.newPassword ?? false,
    internalSeqNum: number ?? null,
    lastReceived: last ?? null,
    resumes: reached && number >= (closure?.last ?? last),
    received: reached && (number > 0 || last === 0),
    after: endOf(previous),
    away: closure ? time - closure.at.time : null,
    sameServer: previous ? previous.server === server : null,
  };
}

function endOf(link: Link | undefined): string | undefined {
  if (!link?.closure) return "nothing";
  if (link.closure.unsure) return undefined;
  if (link.closure.by === "client") return "client-close";
  return link.dropped ? "server-drop" : "server-close";
}

/** Why the input cannot vouch for those fields, if it cannot. `previous` is the user's connection before `link`. */
export function logonDoubt(
  link: Link,
  previous: Link | undefined,
  { sendKey, resumes, fresh, accepted }: LogonFields & { fresh: boolean; accepted: boolean },
): string | undefined {
  if (!sendKey) return link.doubt ?? (link.request ? undefined : "the input has no Logon before it");
  if (fresh || !previous) return undefined;
  const { closure } = previous;
  // A client that closed may have had messages after the last that the input shows.
  const laterUnseen = closure?.by === "client" ? previous.tailDoubt : undefined;
  const lastUnsure = resumes ? laterUnseen : previous.doubt;
  if (accepted && lastUnsure) return lastUnsure;
  return closure?.unsure ? END_UNKNOWN : undefined;
}
