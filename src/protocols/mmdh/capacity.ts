import { placeOf } from "../../base/place.js";
import { isoTime, MINUTE, SECOND } from "../../base/time.js";
import type { Event } from "../events.js";
import type { Row } from "../protocol.js";
import type { Link } from "./link.js";

/** Whether `link` carries on the load of `before`: the same feed, or a fresh start soon after at a like or lower load. */
function continues(before: Link, link: Link): boolean {
  if (before.feed === link.feed) return true;
  const rates = [before.meter.meanRate, link.meter.meanRate];
  const away = link.opened.time - (before.closure?.at ?? before.lastHeard).time;
  if (away >= MINUTE || before.feed?.dayClosed) return false;
  const lighter = link.meter.messagesAMinute.most <= before.meter.messagesAMinute.most;
  return lighter || Math.min(...rates) * 2 >= Math.max(...rates);
}

/** The input's heaviest load, with the reconnections in it: in a whole day's capture, that is the capacity test. */
export function capacityOf(all: readonly Link[]): { event: Event; row: Row } | undefined {
  const runs: Link[][] = [];
  for (const link of all.filter(({ feed }) => feed)) {
    const run = runs.findLast(
      (each) => each.at(-1)?.request?.username === link.request?.username || each.at(-1)?.feed === link.feed,
    );
    if (run && continues(run.at(-1) as Link, link)) run.push(link);
    else runs.push([link]);
  }
  const most = (run: readonly Link[], of: (link: Link) => number): number => Math.max(...run.map(of));
  const load = (run: readonly Link[]): number => most(run, ({ meter }) => meter.messagesAMinute.most);
  const [run] = runs.sort((a, b) => load(b) - load(a));
  if (!run || load(run) === 0) return undefined;
  const sum = (of: (link: Link) => number): number => run.reduce((total, link) => total + of(link), 0);
  const [first, last] = [run[0], run.at(-1)] as [Link, Link];
  const [messages, dataTime] = [sum(({ meter }) => meter.messages), sum(({ meter }) => meter.dataTime)];
  const rounded = (value: number): number => Number(value.toFixed(3));
  const fields = {
    ...{ messages, dataTime },
    reconnections: run.length - 1,
    gaps: sum(({ gaps }) => gaps),
    logoutStatus: last.logoutStatus ?? null,
    zeroWindows: sum(({ zeroWindows }) => zeroWindows),
    meanRate: Math.round((messages * SECOND) / Math.max(SECOND, dataTime)),
    peakRate: most(run, ({ meter }) => meter.messagesASecond.most),
    peakMbps: rounded((most(run, ({ meter }) => meter.bytesASecond.most) * 8) / 1e6),
    meanDelay: rounded(sum(({ meter }) => meter.totalDelay) / messages),
  };
  const auction = run.some(({ feed }) => feed?.hadAuction);
  const related = run.map((link) => placeOf(link.closure?.at ?? link.lastHeard));
  // Lost bytes may hide a gap, but cannot undo a reconnection or a gap that was seen.
  const doubt = fields.reconnections + fields.gaps > 0 ? undefined : first.dataDoubt;
  const row = {
    ...fields,
    from: isoTime(first.opened),
    to: isoTime(last.lastHeard),
    dataTime: Math.round(dataTime / SECOND),
    meanMbps: rounded((sum(({ meter }) => meter.bytes) * 8) / 1e3 / Math.max(SECOND, dataTime)),
    longestDelay: rounded(most(run, ({ meter }) => meter.longestDelay)),
  };
  return {
    event: {
      type: "capacity",
      time: first.opened.time,
      fields: { ...fields, auction },
      place: placeOf(first.opened),
      related,
      doubt,
    },
    row,
  };
}
