import { expect, test } from "vitest";
import { ID } from "../../support/fix.js";
import { startEngine, VENUE } from "../../support/jspurefix.js";
import { stepOf } from "../../support/judging.js";
import { rehearse, unpassed } from "../../support/rehearsal.js";

const LIMIT = 90_000;

test.concurrent(
  "jspurefix, as the client, gets through the whole script over loopback",
  async () => {
    const [told, engines] = [[], []];
    const { result } = await rehearse(ID, {
      ...{ live: true, speed: 100, patience: 20_000, set: VENUE, tell: (text) => told.push(text) },
      ready(services) {
        const firm = { SenderCompId: "ITM", TargetCompID: "CCG", Logon: { CancelOnDisconnect: "Y" } };
        engines.push(startEngine(services["order-entry"], { ...firm, trades: true }));
        engines.push(startEngine(services["drop-copy"], { SenderCompId: "ITM-DC", TargetCompID: "CCG" }));
      },
    }).finally(() => engines.map((engine) => engine.stop()));
    expect(unpassed(result), told.join("\n")).toEqual([expect.stringMatching(/^4.4 pending/)]);
    expect([stepOf(result, "1.1").answer, result.warnings]).toEqual(["Supported", []]);
    const [entry, copy] = engines.map(({ session }) => session);
    for (const { sent } of [entry, copy]) expect([sent.includes("2"), sent.includes("3")]).toEqual([true, false]);
    // What the engine gave its application: the drop copy has each of order entry's reports, once.
    const events = ({ reports }) =>
      reports
        .filter(({ ExecType, ClOrdID }) => ExecType !== "I" && ClOrdID.startsWith("J"))
        .map(({ ExecID }) => ExecID);
    expect(events(copy)).toEqual(events(entry));
    expect(new Set(events(entry)).size).toBe(events(entry).length);
    expect(copy.reports.filter(({ StandardHeader }) => StandardHeader.PossDupFlag)).toHaveLength(3);
  },
  LIMIT,
);

test.concurrent(
  "the built-in client gets through it over loopback too",
  async () => {
    expect(unpassed((await rehearse(ID, { live: true, client: true, speed: 1000 })).result)).toEqual([]);
  },
  LIMIT,
);
