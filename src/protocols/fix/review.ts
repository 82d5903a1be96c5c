import { UserError } from "../../base/errors.js";
import { describePlace } from "../../base/place.js";
import type { Millis } from "../../base/time.js";
import type { Warnings } from "../../base/warnings.js";
import { listed, suggestion } from "../../base/words.js";
import type { EventSink } from "../events.js";
import type { Row, Tables } from "../protocol.js";
import { Drill } from "./drill.js";
import { readOut } from "./drop-copy.js";
import { reviewOutage } from "./outage-review.js";
import { failureAmong, type Outage } from "./outages.js";
import { tablesOf } from "./review-tables.js";
import type { FixSession } from "./session.js";
import type { FixSettings } from "./settings.js";
import { reviewSpell } from "./spell-review.js";
import { spellsOf } from "./spells.js";
import { TOGETHER } from "./venue.js";

/** Reads the sessions' records as a failure drill, and tells the judge. It changes nothing, so it can be done again. */
export function review(
  sessions: readonly FixSession[],
  settings: FixSettings,
  sink: EventSink,
  end: Millis,
  warnings: Warnings,
): Tables {
  const named = (setting: "orderSession" | "dropCopySession"): FixSession | undefined => {
    const id = settings[setting];
    const session = sessions.find(({ compIds }) => id !== undefined && compIds.includes(id));
    if (id === undefined || session || sessions.length === 0) return session;
    throw new UserError(
      `${setting}: the input has no session with CompID "${id}"; ${suggestion(
        id,
        sessions.flatMap(({ compIds }) => compIds),
      )}`,
    );
  };
  const busiest = (candidates: readonly FixSession[]): FixSession | undefined =>
    candidates.toSorted((a, b) => b.orders.count - a.orders.count)[0];
  const namedCopy = named("dropCopySession");
  const entry = named("orderSession") ?? busiest(sessions.filter((each) => each.sendsOrders && each !== namedCopy));
  const copy =
    namedCopy ?? busiest(sessions.filter((each) => !each.sendsOrders && each !== entry && each.orders.count > 0));
  const others = sessions.filter((each) => each !== entry && each !== copy).map(({ name }) => name);
  if (others.length > 0)
    warnings.add(
      `these sessions were not judged: ${listed(others, "and", 6)}; the settings orderSession and dropCopySession choose`,
    );

  const orders: Row[] = [];
  let trades: Row[] = [];
  for (const { name, first, last } of sessions) {
    for (const at of [first, last])
      sink.event({ type: "session", time: at.time, fields: { session: name }, place: at });
  }
  const gateway = entry && reviewOrderEntry(new Drill(entry, settings, sink, end, orders), copy, warnings);
  if (copy) {
    const drill = new Drill(copy, settings, sink, end, orders);
    const outage = judgedOutage(
      drill,
      drill.outages.filter(({ lostAt }) => gateway === undefined || Math.abs(lostAt.time - gateway) > TOGETHER),
      warnings,
    );
    if (outage) reviewOutage(drill, "drop-copy", outage, entry);
    const { rows, differences, ...counts } = readOut(
      copy,
      entry,
      outage?.lostAt.time ?? -Infinity,
      settings.settleTime,
    );
    if (differences.length > 0)
      warnings.add(`the drop copy and order entry differ on these trades: ${listed(differences, "and", 5)}`);
    if (outage?.backAt)
      drill.emit("read-out", outage.backAt, {
        ...counts,
        differences: differences.length,
        reconciled: entry !== undefined,
      });
    trades = rows;
  }
  return tablesOf(sessions, { entry, copy }, { orders, trades }, warnings);
}

function judgedOutage({ session }: Drill, outages: readonly Outage[], warnings: Warnings): Outage | undefined {
  const outage = failureAmong(outages);
  // A client that simply closes at the end of the day leaves no doubt.
  const rivals = outages.filter((each) => each === outage || each.backAt);
  if (outage && rivals.length > 1)
    warnings.add(
      `${session.name} lost its connection ${rivals.length} times; only the one at ${describePlace(outage.lostAt)} was judged`,
    );
  return outage;
}

/** Returns when the gateway failed, if it did. */
function reviewOrderEntry(drill: Drill, copy: FixSession | undefined, warnings: Warnings): Millis | undefined {
  const { session, settings } = drill;
  const outage = judgedOutage(drill, drill.outages, warnings);
  const spells = spellsOf(session);
  drill.milestones.push(...spells.map(({ at }) => at.time));
  const logon =
    session.logons.findLast(
      ({ party, at }) => party === session.client && at.time <= (outage?.lostAt.time ?? Infinity),
    ) ?? session.logons[0];
  if (logon) {
    const known = settings.cancelOnDisconnectTag !== undefined || settings.cancelOnDisconnect !== undefined;
    const fields = {
      session: session.name,
      cancelOnDisconnect: drill.cancelOnDisconnect(logon.at.time) ?? null,
      bySetting: settings.cancelOnDisconnectTag === undefined,
    };
    drill.emit("logon", logon.at, fields, known ? {} : drill.needs(["cancelOnDisconnectTag"], "a Logon"));
  }
  if (outage) reviewOutage(drill, "gateway", outage, copy);

  const unset = (["availabilityTag", "unavailableValue"] as const).filter((name) => settings[name] === undefined);
  const [notice] = session.availability;
  if (notice && (unset.length > 0 || session.availability.every(({ contracts }) => contracts.length === 0))) {
    drill.emit(
      "unread-availability",
      notice.at,
      {},
      drill.needs(unset.length > 0 ? unset : ["availabilityTag (no UC has the one given)"], "a UC"),
    );
    return outage?.lostAt.time;
  }
  const first = (spells.length === 1 ? settings.loneSpell : undefined) ?? settings.firstSpell;
  if (spells[2])
    warnings.add(
      `contracts became unavailable ${spells.length} times; those from ${describePlace(spells[2].at)} on were not judged`,
    );
  spells.slice(0, 2).forEach((spell, index) => {
    const failure = (index === 0) === (first === "router") ? "router" : "engine";
    reviewSpell(drill, failure, spell, spells[index + 1]?.at.time ?? Infinity);
  });
  return outage?.lostAt.time;
}
