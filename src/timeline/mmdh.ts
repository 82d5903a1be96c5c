import { formatDuration } from "../base/time.js";
import type { Event } from "../protocols/events.js";
import { LOGGED_ON } from "../protocols/mmdh/layouts.js";
import type { Tables } from "../protocols/protocol.js";
import type { Happening, MarkKind, Track } from "./lane.js";
import { Recorder } from "./recorder.js";

const KINDS: Readonly<Record<string, MarkKind>> = {
  gap: "gap",
  undecodable: "gap",
  logout: "note",
  "client-silence": "note",
  "no-return": "note",
  "refresh-request": "recovery",
  "refresh-complete": "recovery",
};

/** A lane for each connection. The time that a client was away is shown before the connection that took its session up. */
export class MmdhRecorder extends Recorder {
  protected take(event: Event): void {
    const { type, time, until = time, count = 1, fields } = event;
    if (type === "attempt") this.track("failed attempts").mark(this.happening("note", event));
    if (fields.connection === undefined) return;
    const track = this.track(`connection ${fields.connection}`);
    track.count(time, type === "data" ? count : 0);
    track.reach(until);
    const kind = kindOf(event);
    if (kind) track.mark(this.happening(kind, event));
    if (type === "logon" && !fields.fresh && fields.away && LOGGED_ON.includes(Number(fields.status))) {
      const away = Number(fields.away);
      track.mark({ kind: "outage", from: time - away, to: time, text: () => `away for ${formatDuration(away)}` });
    }
  }

  protected review({ connections = [] }: Tables): Iterable<[Track, Happening]> {
    for (const { connection, server, openedAt, closedAt } of connections) {
      const track = this.track(connection === null ? "failed attempts" : `connection ${connection}`);
      for (const time of [openedAt, closedAt]) if (time) track.reach(Date.parse(String(time)));
      if (track.name === `connection ${connection}`) track.detail = String(server);
    }
    return [];
  }
}

function kindOf({ type, fields }: Event): MarkKind | undefined {
  if (type === "logon") return LOGGED_ON.includes(Number(fields.status)) ? "logon" : "note";
  if (type !== "closed") return KINDS[type];
  return fields.by === "server" && fields.loggedOn && fields.logoutStatus === null ? "drop" : undefined;
}
