import { formatDuration } from "../../../base/time.js";
import type { Stage } from "../stage.js";
import { STATUS } from "../status.js";
import { FAILURES_TO_LOCK, PASSWORD_LIFE_DAYS, POLICY } from "../unconfirmed.js";
import { type Act, countOf, type Scene } from "./act.js";

const NO_SEND_KEY = { "no-send-key": "the server sends no Send Key, and the client logs on without one" };
const UNASKED_CHANGE = { "unasked-change": "the answer is about a new password, and the Logon had none" };

function logonCase(status: number, play: Scene, { faults = {}, clientFaults }: Partial<Act> = {}): Act {
  return {
    status,
    faults,
    clientFaults: { ...NO_SEND_KEY, ...clientFaults },
    plan: () => (stage) => {
      stage.openMarket();
      return play(stage);
    },
  };
}

/** Differs from the right one in its first character, so it fits the field too. */
function wrongPassword({ server: { account } }: Stage): { password: string } {
  return { password: (account.password.startsWith("x") ? "y" : "x") + account.password.slice(1) };
}

async function changePassword(stage: Stage): Promise<void> {
  const how = stage.options.anyPassword ? "with a new password" : `with a new password (${POLICY})`;
  await stage.askLogon(STATUS.passwordChanged, how, (client) =>
    client.logOn({ newPassword: `Changed${1e6 + stage.world.random.below(1e6)}` }),
  );
}

/** Plays with a password that has `days` left, as HKEX's support desk sets it for a case. */
function expiring(days: number, play: Scene): Scene {
  return async (stage) => {
    const { account } = stage.server;
    account.expiryDays = days;
    await play(stage);
    account.expiryDays = PASSWORD_LIFE_DAYS;
  };
}

export const LOGON_ACTS: Readonly<Record<string, Act>> = {
  logon: logonCase(STATUS.active, async (stage) => {
    await stage.askNormalLogon();
  }),

  "invalid-logon": logonCase(STATUS.invalid, async (stage) => {
    const refused = await stage.askLogon(STATUS.invalid, "with a wrong username or password", (client) =>
      client.logOn(wrongPassword(stage)),
    );
    if (refused) await stage.askNormalLogon();
  }),

  "lock-out": logonCase(STATUS.locked, async (stage) => {
    const { world, server } = stage;
    const how = `with a wrong username or password ${FAILURES_TO_LOCK} times in a row`;
    const locked = await stage.askLogon(STATUS.locked, how, async (client) => {
      for (let count = 0; count < FAILURES_TO_LOCK; count++) await client.logOn(wrongPassword(stage));
    });
    if (locked && (await world.waitFor(() => !server.account.locked, { within: Infinity })))
      await stage.askNormalLogon();
  }),

  "password-due": logonCase(
    STATUS.dueToExpire,
    expiring(1, async (stage) => {
      await stage.askLogon(STATUS.dueToExpire, "as usual", (client) => client.logOn());
    }),
  ),

  "password-expired": logonCase(
    STATUS.expired,
    expiring(0, async (stage) => {
      if (await stage.askLogon(STATUS.expired, "as usual", (client) => client.logOn())) await changePassword(stage);
    }),
  ),

  "duplicate-logon": logonCase(
    STATUS.alreadyConnected,
    async (stage) => {
      if (!(await stage.loggedOn())) return;
      const how = "from a second connection, with the first still up";
      if (await stage.askLogon(STATUS.alreadyConnected, how, (client) => client.logOn())) await stage.askNormalLogon();
    },
    {
      faults: {
        "no-logout": "the first connection is closed with no Logout",
        "wrong-logout-status": "the first connection's Logout has status 104",
      },
    },
  ),

  "weak-password": logonCase(
    STATUS.againstPolicy,
    async (stage) => {
      await stage.askLogon(
        STATUS.againstPolicy,
        'with a new password that breaks the policy, such as "abc"',
        (client) => client.logOn({ newPassword: "abc" }),
      );
    },
    { clientFaults: UNASKED_CHANGE },
  ),

  "password-change": logonCase(STATUS.passwordChanged, changePassword, { clientFaults: UNASKED_CHANGE }),

  heartbeats: {
    takes: ["intervals"],
    faults: {
      "no-heartbeats": "the server sends none while there is no data",
      "timeout-logout": "the server logs the client out for a heartbeat timeout",
    },
    clientFaults: {
      "silent-client": "the client sends none, and is logged out",
      "missed-heartbeats": "the client is silent for two and a half intervals",
    },
    plan(cue) {
      const intervals = countOf(cue, "intervals");
      return async (stage) => {
        stage.openMarket();
        if (await stage.loggedOn()) await keepQuiet(stage, intervals, cue.fault);
      };
    },
  },
};

async function keepQuiet(stage: Stage, intervals: number, fault: string | undefined): Promise<void> {
  const { world, server, client, options } = stage;
  const { session } = server;
  if (!session) return;
  // Half an interval more, so that the last heartbeat is not a race.
  const length = (intervals + 0.5) * options.interval;
  const end = world.now() + length;
  world.tell(`No data for ${formatDuration(length)}: the client is to stay connected and send heartbeats`);
  stage.hushed = true;
  if (fault === "no-heartbeats") session.channel.mutedUntil = end;
  if (client?.session && fault === "silent-client") client.session.mutedUntil = end;
  if (client?.session && fault === "missed-heartbeats") {
    client.session.mutedUntil = world.now() + 2.5 * options.interval;
    // Its next would fall due just as the server gives up, so it sends one a little sooner.
    world.after(2.5 * options.interval, () => client.session?.heartbeat());
    client.session.heartbeat();
  }
  await world.until(end);
  if (fault === "timeout-logout") server.logOut(session, STATUS.heartbeatTimeout);
  stage.hushed = false;
}
