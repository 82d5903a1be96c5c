import { formatDuration, type Millis, SECOND } from "../../../base/time.js";
import { grouped } from "../../../base/words.js";
import { BOOK_UPDATE, DELETE_ODD_LOT, isControl, LAYOUTS } from "../../../protocols/mmdh/layouts.js";
import { encodeBody, type MmdhMessage } from "../encode.js";
import { EQUITY } from "../listing.js";
import type { Stage } from "../stage.js";
import { isTrading, PHASES } from "../trading-day.js";
import { type Act, countOf, durationOf } from "./act.js";

/** Under three heartbeat intervals, so that a phase without trading is not taken for the heartbeat test. */
const PHASE_INTERVALS = 2;
const OPENING_ORDERS = 20;
const BATCH: Millis = 100;

/** Operations that cannot apply to any book that the day leaves. */
const BOOK_FAULTS: Readonly<Record<string, MmdhMessage>> = {
  "wrong-book-level": {
    msgType: BOOK_UPDATE,
    securityCode: EQUITY,
    entries: [{ updateAction: 2, side: 0, priceLevel: 1, price: "0.01" }],
  },
  "unknown-odd-lot": { msgType: DELETE_ODD_LOT, securityCode: EQUITY, orderId: 1, brokerId: 2137, side: 0 },
};

function cutShort(msgType: number): Buffer {
  const body = encodeBody({ msgType }).subarray(0, 8);
  body.writeUInt16LE(body.length, 0);
  return body;
}

/** Every phase up to Day Close, which the end of the session brings. */
async function playDay(stage: Stage): Promise<void> {
  const { world, options } = stage;
  const present = await stage.loggedOn();
  if (present) world.tell("A whole trading day follows: the client is to stay connected until Day Close");
  for (const phase of PHASES.slice(1, -1)) {
    stage.enter(phase);
    // Ordinary trading keeps real time, and --speed may leave it none.
    if (isTrading(phase)) stage.trade(OPENING_ORDERS);
    if (present) await world.pause(PHASE_INTERVALS * options.interval);
  }
  if (present) await stage.loggedOn();
}

async function burst(stage: Stage, length: Millis, fault: string | undefined): Promise<void> {
  const { world, server, client, options } = stage;
  const rate = options.peakRate;
  world.tell(`${grouped(rate)} messages a second for ${formatDuration(length)}: the client is to stay connected`);
  const start = world.now();
  const midway = start + length / 2;
  if (fault === "gap") world.after(midway - start, () => server.session && server.session.channel.seqNum++);
  if (fault === "reconnects" && client)
    world.spawn(async () => {
      await world.until(midway);
      await client.disconnect();
      await client.logOn({ resume: true });
    });
  stage.hushed = true;
  // The clock is read afresh, so that late timers do not lower the rate; a second at most is made up.
  for (let due = 0, then = start; then < start + length; ) {
    await world.sleep(BATCH);
    const now = world.now();
    due += (Math.min(SECOND, now - then) * rate) / SECOND;
    stage.trade(Math.floor(due));
    [due, then] = [due % 1, now];
  }
  stage.hushed = false;
}

export const DATA_ACTS: Readonly<Record<string, Act>> = {
  /** A session's steps with this act share one day. */
  "market-data": {
    takes: ["type"],
    faults: {
      "short-message": "one message of its type is shorter than its layout",
      "wrong-book-level": "a book update deletes a level that is at another price",
      "unknown-odd-lot": "an odd lot order that is not in the book is deleted",
    },
    offers: (fault, { values }) => !(fault in BOOK_FAULTS) || Number(values.type) === BOOK_UPDATE,
    plan(cue) {
      const { fault, spot } = cue;
      const type = countOf(cue, "type");
      if (!LAYOUTS[type] || isControl(type)) spot.at("with", "type").fail(`MMDH has no data message ${type}`);
      return async (stage) => {
        if (stage.phase !== PHASES.at(-2)) await playDay(stage);
        if (fault) stage.server.publish([BOOK_FAULTS[fault] ?? cutShort(type)]);
      };
    },
  },

  capacity: {
    takes: ["length"],
    faults: { gap: "the server skips a SeqNum under load" },
    clientFaults: { reconnects: "the client disconnects under load, and resumes at once" },
    plan(cue) {
      const length = durationOf(cue, "length");
      return async (stage) => {
        stage.openMarket();
        if (await stage.loggedOn()) await burst(stage, length, cue.fault);
      };
    },
  },
};
