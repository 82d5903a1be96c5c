import { UserError } from "../base/errors.js";
import { HOUR, type Millis, parseDuration, parseTimeOfDay } from "../base/time.js";
import { patternsOf } from "../checklist/checks.js";
import type { Checklist } from "../checklist/model.js";
import { extentOf } from "../judge/check-judge.js";
import { follow } from "../live/follow.js";
import { pipe } from "../live/pipe.js";
import { captureFilter, sniff } from "../live/sniffer.js";
import { interfaceAddress, openSockets, parseRoute } from "../live/sockets.js";
import type { Source } from "../live/source.js";
import type { Watch } from "./watch.js";

/** What a watch listens to, and until when. */

export interface SourceOptions {
  pipe?: boolean;
  interface?: string;
  filter?: string;
  follow?: readonly string[];
  join?: string;
  tap?: readonly string[];
}

export function hasSource({ pipe, interface: device, follow, join, tap }: SourceOptions): boolean {
  return Boolean(pipe || device || follow?.length || join || tap?.length);
}

/** Starts the sources, adding each to `started` so that the caller can stop them if a later one is refused. */
export async function startSources(options: SourceOptions, watch: Watch, started: Source[]): Promise<void> {
  const { port, session } = watch;
  const { checklist } = session.prepared;
  const { protocol } = checklist;
  const groups = protocol.groups?.(session.context) ?? [];
  const routes = (options.tap ?? []).map(parseRoute);
  if (options.join !== undefined && groups.length === 0) {
    throw new UserError(
      protocol.groups
        ? "--join: none of the chosen lines has an address; check --lines, and the lines in the site file"
        : `--join is for multicast, and ${protocol.name} runs over TCP; use --tap, --interface or a pipe`,
    );
  }
  const membership = options.join === undefined ? undefined : { address: interfaceAddress(options.join), groups };
  watch.realTime = !options.pipe && !options.follow?.length;
  if (routes.length > 0 || membership) started.push(await openSockets(routes, membership, port));
  if (options.interface !== undefined) {
    const filter = options.filter ?? captureFilter(groups, needsTcp(checklist), options.interface);
    started.push(await sniff(options.interface, filter, port));
  }
  if (options.follow?.length)
    started.push(await follow(options.follow, port, protocol.logs?.().ignores ?? (() => false)));
  if (options.pipe) started.push(pipe(port));
}

/** Whether anything that is judged comes by another path than multicast. */
export function needsTcp({ protocol, steps }: Checklist): boolean {
  const patterns = steps.flatMap(({ checks }) => checks.flatMap(({ when, form }) => [...when, ...patternsOf(form)]));
  return !protocol.groups || patterns.some(({ types }) => types.some((type) => protocol.events[type]?.aside));
}

/** After this, nothing can bear on any step. Infinite for a script with no timetable. */
export function scriptEnd({ steps }: Checklist): Millis {
  const ends = steps.flatMap(({ checks }) => checks.map((check) => extentOf(check).to));
  return ends.length > 0 ? Math.max(...ends) : Infinity;
}

/** Reads --until: a time on the exchange's clock, or a length of time. Gives its instant for a watch that starts at `start`. */
export function parseUntil(text: string, { zone }: Checklist): (start: Millis) => Millis {
  const [length, secondOfDay] = [parseDuration(text), parseTimeOfDay(text)];
  if (length !== undefined) return (start) => start + length;
  if (secondOfDay !== undefined) {
    return (start) => {
      const today = zone.instant(zone.date(start), secondOfDay);
      // Across midnight, tomorrow's is meant; a time that is only just past is not.
      return today < start - 6 * HOUR ? zone.instant(zone.date(start), secondOfDay, 1) : today;
    };
  }
  const instant = /^\d{4}-\d\d-\d\dT.*(Z|[+-]\d\d:\d\d)$/.test(text) ? Date.parse(text) : Number.NaN;
  if (!Number.isNaN(instant)) return () => instant;
  throw new UserError(
    `--until ${text}: write a time on the exchange's clock (11:00), a length (90m), or an instant (2026-07-25T15:00:00Z)`,
  );
}
