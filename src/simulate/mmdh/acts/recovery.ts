import { formatDuration, MINUTE, type Millis, SECOND } from "../../../base/time.js";
import { suggestion } from "../../../base/words.js";
import { EQUITY } from "../listing.js";
import { NODES } from "../server.js";
import type { Part, Stage } from "../stage.js";
import { STATUS } from "../status.js";
import { type Act, durationOf } from "./act.js";

/** How long data flows before a break, and after a recovery. */
const TRADING: Millis = 10 * SECOND;
/** How many messages the client misses, on top of what trading brings while it is away. */
const MISSED = 25;
const GRACE: Millis = 5 * MINUTE;
const CONFIGURATIONS = ["standard", "non-standard"];

const REFRESH_FAULTS = {
  "no-refresh-response": "the snapshot comes with no Refresh Response",
  "no-refresh-complete": "the snapshot has no Refresh Complete",
};
const NO_REQUEST = { "no-refresh-request": "the client does not ask for the refresh that is required" };
const STALE = { "stale-sequence-number": "the Logon has the InternalSeqNum before the last received" };
const LATE = { late: "the client comes back after the time allowed" };

/** True once the client has had some of this session's data. */
async function trading(stage: Stage): Promise<boolean> {
  stage.openMarket();
  if (stage.server.begun) return true;
  if (!(await stage.loggedOn())) return false;
  await letDataFlow(stage);
  return true;
}

/** Ends early if the client leaves, so that the script is ready for one that does not wait to be asked. */
async function letDataFlow({ world, server: { session } }: Stage): Promise<void> {
  await Promise.race([world.pause(TRADING), world.waitFor(() => !session?.channel.open, { within: TRADING })]);
}

function askToLeave(stage: Stage): Promise<boolean> {
  const { session } = stage.server;
  return stage.ask(
    "close its connection",
    () => !session?.channel.open,
    (client) => client.disconnect(),
  );
}

/** The market moves on. It starts with a price, which leaves the books right if a fault skips or repeats it. */
function moveOn(stage: Stage): void {
  stage.server.publish([{ msgType: 40, securityCode: EQUITY, nominalPrice: "9.75" }]);
  stage.trade(MISSED);
}

/** Takes the client through a logon with its last InternalSeqNum. The built-in client stays away for `away`. */
async function recover(stage: Stage, status: number, when: string, away: Millis): Promise<void> {
  const { world, server } = stage;
  const part: Part = async (client) => {
    await world.sleep(away);
    await client.logOn({ resume: true });
  };
  // A client that stays away for as long as the script says must not run out of time for it.
  const within = stage.options.patience ?? away + GRACE;
  const back = await stage.askLogon(status, `${when} with the last InternalSeqNum received`, part, within);
  if (!back || !(await stage.ask("send a Refresh Request", () => server.session?.sent !== undefined))) return;
  stage.trade(1);
  await letDataFlow(stage);
}

export const RECOVERY_ACTS: Readonly<Record<string, Act>> = {
  refresh: {
    takes: ["away"],
    faults: REFRESH_FAULTS,
    clientFaults: { ...NO_REQUEST, ...STALE },
    plan(cue) {
      const away = durationOf(cue, "away");
      return async (stage) => {
        if (!(await trading(stage)) || !(await askToLeave(stage))) return;
        moveOn(stage);
        stage.journal.forget();
        stage.world.tell(`The cache is overrun now; at HKEX the client stays away for ${formatDuration(away)}`);
        await recover(stage, STATUS.refreshRequired, "again", away);
      };
    },
  },

  restart: {
    takes: ["within"],
    faults: {
      "skips-one": "data resumes one InternalSeqNum too far on",
      "repeats-one": "data resumes with the last message received",
    },
    clientFaults: { ...STALE, ...LATE },
    plan(cue) {
      const within = durationOf(cue, "within");
      return async (stage) => {
        if (!(await trading(stage)) || !(await askToLeave(stage))) return;
        moveOn(stage);
        await recover(stage, STATUS.active, `within ${formatDuration(within)}`, absence(within, cue.fault));
      };
    },
  },

  "node-failure": {
    takes: ["configuration", "within"],
    faults: REFRESH_FAULTS,
    clientFaults: { ...NO_REQUEST, ...LATE },
    plan(cue) {
      const within = durationOf(cue, "within");
      const { configuration = "" } = cue.values;
      if (!CONFIGURATIONS.includes(configuration))
        cue.spot
          .at("with", "configuration")
          .fail(`no configuration "${configuration}"`, suggestion(configuration, CONFIGURATIONS));
      return async (stage) => {
        if (!(await trading(stage)) || !(await stage.loggedOn())) return;
        const where = failNode(stage, configuration === "standard", within / 4);
        await recover(
          stage,
          STATUS.refreshRequired,
          `to the ${where} within ${formatDuration(within)}`,
          absence(within, cue.fault),
        );
      };
    },
  },
};

function absence(within: Millis, fault: string | undefined): Millis {
  return fault === "late" ? 1.25 * within : within / 10;
}

/** Fails the node that the client is on, and names the one to go to. With no secondary, it is back after `down`. */
function failNode(stage: Stage, standard: boolean, down: Millis): string {
  const { world, server } = stage;
  const failed = server.session?.node ?? "primary";
  const other = NODES.find((node) => node !== failed) ?? failed;
  server.crash(failed);
  world.tell(`The ${failed} has failed`);
  moveOn(stage);
  stage.journal.forget();
  if (standard) return other;
  server.crash(other);
  world.spawn(async () => {
    await world.pause(down);
    server.start(failed);
    world.tell(`The ${failed} is back`);
  });
  return failed;
}
