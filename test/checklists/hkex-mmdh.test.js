import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { prepare } from "../../src/run/prepare.ts";
import { encodeBody } from "../../src/simulate/mmdh/encode.ts";
import { checkOf, failed, failures, stepOf, verdicts } from "../support/judging.js";
import { judge, mmdh, PRIMARY, SECONDARY, tradingDay } from "../support/mmdh.js";

const { checklist } = await prepare({ checklist: "hkex-mmdh" });

const tries =
  (status, options) =>
  ({ connect }) =>
    connect().logon(status, options).close();
const normal = ({ connect }) => connect().logon(0).data().close();
const duplicate =
  ({ logout = true } = {}) =>
  (script) => {
    const first = script.connect().logon(0).data();
    script.connect().logon(104).close(1);
    (logout ? first.server({ msgType: 1103, sessionStatus: 102 }) : first).close(1);
  };
const quiet =
  (beats, options) =>
  ({ connect }) =>
    connect().logon(0).data().idle(beats, options).close();
const allOf =
  (...plays) =>
  (script) => {
    for (const play of plays) [play(script), script.wait(3)];
  };
const session2 =
  (change = (messages) => messages, edition = undefined) =>
  ({ connect }) =>
    connect()
      .logon(0)
      .data(change([...tradingDay(edition).whole()]))
      .close();

/** A session that is broken off, and taken up again by `recover` after `away` seconds. */
const resumed = (end, away, server, recover) => (script) => {
  script.connect().logon(0).data()[end]();
  script.wait(away);
  recover(script.connect(server), script.last, script);
};
const refreshes = (link, from) => link.logon(101, { from }).refresh().data().close();
const restarts = (link, from) => link.logon(0, { from }).data().close();
const failover = (server, recover, away = 15) => resumed("drop", away, server, recover);
const capacity =
  (middle = (link) => link) =>
  (script) =>
    middle(script.connect().logon(0).stream(130, 8), script).stream(130, 8).close();

const SESSIONS = {
  1: allOf(
    normal,
    tries(5),
    normal,
    tries(6),
    normal,
    tries(2),
    tries(8),
    tries(3, { newPassword: true }),
    tries(1, { newPassword: true }),
    duplicate(),
    quiet(4),
  ),
  2: session2(),
  3: resumed("close", 320, PRIMARY, (link, from, script) => [
    refreshes(link, from),
    script.wait(20),
    restarts(script.connect(), script.last),
  ]),
  4: failover(SECONDARY, refreshes),
  5: capacity(),
};
const session = (number) => (script) => [SESSIONS[number](script), script.wait(3600)];
const WHOLE_DAY = mmdh(allOf(...[1, 2, 3, 4, 5].map(session)));

const noRequest = (link, from) => link.logon(101, { from }).idle(15).close();
const skipsOne = (link, from, script) => link.logon(0, { from }).server(script.day.bookUpdate(), from + 2);
/** After the refresh, data numbered by each of `numbers` from the Logon's number and Refresh Complete's. */
const afterRefresh =
  (...numbers) =>
  (link, from, script) => {
    link.logon(101, { from }).refresh();
    for (const number of numbers) link.server(script.day.bookUpdate(), number(from, script.last));
    link.close();
  };
const goodRestartThen = (away, recover) =>
  resumed("close", 20, PRIMARY, (link, from, script) => {
    restarts(link, from);
    script.wait(away);
    recover(script.connect(), script.last, script);
  });
const NO_SUCH_ORDER = { msgType: 34, securityCode: 700, orderId: 1 };
const breaksBooks = (link, from) => link.logon(101, { from }).refresh().data([NO_SUCH_ORDER]).close();
const nodeFailures = (id, server) => ({
  [`${id} logged-on-again`]: failover(server, refreshes, 61),
  [`${id} refresh`]: failover(server, (link, from) =>
    link.logon(101, { from }).refresh({ snapshot: [] }).data().close(),
  ),
  [`${id} refresh-requested`]: failover(server, noRequest),
  [`${id} restart`]: failover(server, skipsOne),
  [`${id} intact`]: failover(server, breaksBooks),
  [`${id} comes-back`]: failover(server, () => {}, 90),
});
const noKey =
  (status) =>
  ({ connect }) =>
    connect(PRIMARY, { sendKey: false }).logon(status);

const SPOILT = {
  "1.1 logon-then-data": tries(0),
  "2.1 response": noKey(5),
  "2.1 normal-logon-later not-observed": allOf(normal, tries(5)),
  "2.2 response": noKey(6),
  "2.2 normal-logon-later not-observed": tries(6),
  "2.3 response": noKey(2),
  "2.4 response": noKey(8),
  "2.4 password-changed-later not-observed": allOf(tries(8), normal),
  "2.5 response": noKey(104),
  "2.5 first-logged-out": allOf(duplicate({ logout: false }), normal),
  "2.5 normal-logon-later not-observed": duplicate(),
  "3.1 response": tries(3),
  "3.2 response": tries(1),
  "4.1 quiet-stretch": quiet(4, { server: false }),
  "4.1 no-timeout": ({ connect }) => connect().logon(0).idle(4).server({ msgType: 1103, sessionStatus: 103 }).close(1),
  "4.1 client-keeps-beating": ({ connect }) => connect().logon(0).idle(4).idle(2, { client: false }).idle(2).close(),
  "5.7 books-build": session2((messages) => [...messages, NO_SUCH_ORDER]),
  "6.1 logon": resumed("close", 320, PRIMARY, (link, from) => refreshes(link, from + 1)),
  "6.1 refresh": resumed("close", 320, PRIMARY, (link, from) =>
    link.logon(101, { from }).refresh({ complete: false }).close(),
  ),
  "6.1 refresh-requested": resumed("close", 320, PRIMARY, noRequest),
  "6.1 intact": resumed("close", 320, PRIMARY, breaksBooks),
  "6.2 intact": resumed("close", 20, PRIMARY, (link, from) =>
    Object.assign(link.logon(0, { from }).data(), { seqNum: 9 }).data().close(),
  ),
  "6.2 stays-connected": resumed("close", 20, PRIMARY, (link, from) =>
    link.logon(0, { from }).data().server({ msgType: 1103, sessionStatus: 103 }).close(1),
  ),
  "6.2 logon": resumed("close", 61, PRIMARY, restarts),
  "6.2 restart": resumed("close", 20, PRIMARY, skipsOne),
  "7.1 sustained": capacity((link) => Object.assign(link, { seqNum: link.seqNum + 1 })),
  "7.1 unbroken": capacity((link, script) => link.close() && script.connect().logon(0, { from: script.last })),
  ...nodeFailures("8.1", PRIMARY),
  ...nodeFailures("8.2", SECONDARY),
};

test("a whole day passes every condition but the failover that was not taken", async () => {
  const result = await judge(WHOLE_DAY);
  expect(failed(result)).toEqual([]);
  expect(result).toMatchObject({ verdict: "pass", totals: { pass: 35, "not-applicable": 1 }, warnings: [] });
  expect([stepOf(result, "8.1").verdict, stepOf(result, "1.1").answer]).toEqual([
    "not-applicable",
    "2026-07-20T01:00:00.037000000Z",
  ]);
  expect(result.tables.capacity).toMatchObject([{ messages: 2080, meanDelay: 3, delayMet: true, reconnections: 0 }]);
  expect(
    result.tables.recoveries.map(({ status, lastReceived, firstLive }) => [status, lastReceived, firstLive]),
  ).toEqual([
    [101, 1, 202],
    [0, 202, 203],
    [101, 1, 202],
  ]);
});

test.each([1, 2, 3, 4, 5])(
  "session %i alone passes its own section, and nothing else that it did not try fails",
  async (number) => {
    const result = await judge(mmdh(SESSIONS[number]));
    expect(failed(result)).toEqual([]);
    expect(
      result.steps.filter(({ section, verdict }) => section === String(number) && verdict === "not-observed"),
    ).toEqual([]);
  },
);

test("failing over to the same server by a restart passes 8.1, and 8.2 does not apply", async () => {
  expect(verdicts(await judge(mmdh(failover(PRIMARY, restarts)), { section: ["4"] }))).toEqual({
    8.1: "pass",
    8.2: "not-applicable",
  });
});

test.each([
  [
    "2.5",
    "fail",
    "the first connection is left up",
    (script) => {
      const first = script.connect().logon(0).data();
      script.connect().logon(104).close(1);
      first.server({ msgType: 1103, sessionStatus: 102 }).stream(90).close();
      normal(script);
    },
  ],
  [
    "8.2",
    "fail",
    "the Logon has a number never received",
    failover(SECONDARY, (link, from) => refreshes(link, from + 50)),
  ],
  ["8.2", "fail", "the Logon has 0", failover(SECONDARY, (link) => refreshes(link, 0))],
  [
    "8.2",
    "fail",
    "a restart with status 2 skips a message",
    failover(SECONDARY, (link, from, script) => link.logon(2, { from }).server(script.day.bookUpdate(), from + 2)),
  ],
  [
    "7.1",
    "not-observed",
    "the data is a trickle",
    ({ connect, wait }) => {
      const link = connect().logon(0);
      for (let beat = 0; beat < 60; beat++) [wait(4), link.stream(1)];
      link.close();
    },
  ],
  [
    "7.1",
    "fail",
    "the client starts afresh late in the load",
    ({ connect }) => [connect().logon(0).stream(245, 8).close(), connect().logon(0).stream(20, 2).close()],
  ],
  [
    "7.1",
    "not-observed",
    "the busiest session is the full trading day",
    ({ connect, day }) =>
      connect()
        .logon(0)
        .data([...day.whole()])
        .stream(260, 8)
        .close(),
  ],
  [
    "7.1",
    "not-observed",
    "the busiest session lasts far longer than the load does",
    ({ connect }) => connect().logon(0).stream(1900).close(),
  ],
  [
    "7.1",
    "not-observed",
    "the reconnection is in a session that lasts far longer",
    (script) => [script.connect().logon(0).stream(1900).close(), restarts(script.connect(), script.last)],
  ],
  [
    "6.1",
    "fail",
    "nothing after the refresh is newer than the snapshot",
    resumed(
      "close",
      320,
      PRIMARY,
      afterRefresh(
        (from) => from + 1,
        (_, last) => last,
      ),
    ),
  ],
  [
    "6.1",
    "fail",
    "the snapshot and what follows are older than what the client had",
    (script) => {
      script.connect().logon(0).stream(5, 100).close();
      const from = script.last;
      script.last = 0;
      refreshes(script.connect(), from);
    },
  ],
  [
    "6.1",
    "pass",
    "new data follows a message that the snapshot took in",
    resumed(
      "close",
      320,
      PRIMARY,
      afterRefresh(
        (_, last) => last,
        (_, last) => last + 1,
      ),
    ),
  ],
  [
    "8.2",
    "fail",
    "nothing after the refresh is newer than the snapshot",
    failover(
      SECONDARY,
      afterRefresh((_, last) => last),
    ),
  ],
  ["6.2", "fail", "a second restart skips a message", goodRestartThen(20, skipsOne)],
  ["6.2", "fail", "a second restart is late, and skips a message", goodRestartThen(90, skipsOne)],
  [
    "6.2",
    "fail",
    "a second restart is late, and has a stale number",
    goodRestartThen(90, (link, from) => restarts(link, from - 1)),
  ],
  ["6.2", "pass", "another return finds the cache not yet overrun", goodRestartThen(320, restarts)],
  ["4.1", "fail", "the client is silent in a later stretch", allOf(quiet(4), quiet(4, { client: false }))],
  ["4.1", "pass", "the server is silent in a later stretch", allOf(quiet(4), quiet(4, { server: false }))],
])("%s is %s when %s", async (id, verdict, _, play) => {
  expect(stepOf(await judge(mmdh(play)), id).verdict).toBe(verdict);
});

describe("each check", () => {
  test("outside the message conditions has a session here in which it does not pass", () => {
    const ids = checklist.steps
      .filter(({ section }) => section !== "2")
      .flatMap((step) => step.checks.map((check) => `${step.id} ${check.id}`));
    expect(ids.filter((id) => !(id in SPOILT || `${id} not-observed` in SPOILT))).toEqual([]);
  });

  test.each(Object.entries(SPOILT))("%s", async (name, play) => {
    const [step, id, verdict = "fail"] = name.split(" ");
    const result = await judge(mmdh(play));
    expect([checkOf(result, step, id)?.verdict, stepOf(result, step).verdict]).toEqual([verdict, verdict]);
  });
});

describe("the message conditions", () => {
  const TYPES = [
    10,
    11,
    13,
    14,
    20,
    21,
    [33, 34, 53, 54],
    56,
    52,
    62,
    40,
    41,
    43,
    23,
    60,
    61,
    44,
    22,
    70,
    71,
    80,
    81,
  ].map((types, index) => [`5.${index + 1}`, [types].flat()]);
  const run = (change, edition) => judge(mmdh(session2(change, edition), { edition }), { section: ["2"] });

  test("pass in the older edition too, and list the messages that cover them", async () => {
    const result = await run(undefined, "before-2020-10");
    expect(result.verdict).toBe("pass");
    expect(checkOf(result, "5.3", "providers").samples[1]).toMatchObject({
      covers: "noLiquidityProviders 5",
      internalSeqNum: 12,
      values: expect.stringContaining("9704"),
    });
  });

  test.each(TYPES)(
    "%s: none of its checks passes without its messages, and one that is too short fails it",
    async (id, types) => {
      const without = stepOf(await run((messages) => messages.filter(({ msgType }) => !types.includes(msgType))), id);
      expect(
        without.checks.filter(
          (check) => check.verdict !== "not-observed" && !["books-build", "edition"].includes(check.id),
        ),
      ).toEqual([]);
      const short = encodeBody({ msgType: types[0] }).subarray(0, 8).fill(8, 0, 1).fill(0, 1, 2);
      expect(failed(await run((messages) => [...messages, short]))).toEqual([id]);
    },
  );

  test.each([
    ["5.1", "marketCode GEM", (message) => message.msgType === 10 && message.marketCode === "GEM"],
    ["5.4", "currencyCode USD", (message) => message.msgType === 14 && message.currencyCode === "USD"],
    ["5.5", "tradingSessionSubId 108", (message) => message.tradingSessionSubId === 108],
    ["5.5", "sign of the edition", (message) => message.msgType === 11 || message.msgType === 20],
    ["5.7", "length over 40", (message) => message.bqMoreFlag === "Y"],
    ["5.9", "has a cancel that leaves a quantity", (message) => message.trdCancelFlag === "Y"],
    ["5.10", "has a closingPrice other than 0 or a closingPrice of 0", (message) => message.msgType === 62],
    ["5.18", "has the last of several fragments", (message) => message.lastFragment === "N"],
    ["5.20", "no Index Definition (70) names any indexCode", (message) => message.msgType === 70],
    ["5.20", "indexCode SPHKL", (message) => message.msgType === 71 && message.indexCode === "SPHKL"],
  ])("%s names %s when that is never sent", async (id, part, isDropped) => {
    const step = stepOf(await run((messages) => messages.filter((message) => !isDropped(message))), id);
    expect([
      step.verdict,
      step.checks
        .filter(({ verdict }) => verdict !== "pass")
        .map(({ observed }) => observed)
        .join(),
    ]).toEqual(["not-observed", expect.stringContaining(part)]);
  });
});

describe("what the capture missed is never the exchange's fault", () => {
  test("whichever one frame is dropped, nothing fails", async () => {
    const frames = mmdh(allOf(...[3, 4].map(session), duplicate(), quiet(4)));
    for (const index of frames.keys())
      expect([index, failures(await judge(frames.toSpliced(index, 1)))]).toEqual([index, []]);
  });

  test("a lost book update leaves the books not observed, and the other conditions as they were", async () => {
    const frames = mmdh(SESSIONS[2]);
    const result = await judge(
      frames.toSpliced(
        frames.findIndex(({ bytes }) => bytes[76] === 53),
        1,
      ),
      { section: ["2"] },
    );
    expect(result).toMatchObject({
      totals: { pass: 21, "not-observed": 1 },
      warnings: [expect.stringMatching(/frame \d+: the capture missed 56 bytes/)],
    });
  });

  test("a capture that starts inside a message is read from the next", async () => {
    const frames = mmdh(({ connect, day }) => {
      const link = connect();
      link.tcp.segmentSize = 50;
      link.logon(0).data([...day.whole()]);
    });
    expect(verdicts(await judge(frames.slice(45)))).toMatchObject({
      1.1: "not-observed",
      5.7: "not-observed",
      5.22: "pass",
    });
  });
});

test("a frame with an impossible length is named with its offset, and other connections are still judged", async () => {
  const frames = mmdh(
    allOf(
      (script) =>
        script
          .connect()
          .logon(0)
          .tcp.send(script.now, 1, Buffer.alloc(24).fill(3, 0, 1)),
      tries(2),
    ),
  );
  const result = await judge(frames);
  expect(result.warnings).toEqual([
    expect.stringMatching(/frame 7: .*impossible length \(MsgLength 3\) at offset 580 /),
  ]);
  expect(stepOf(result, "2.3").verdict).toBe("pass");
});

test("any segmentation and reordering of the streams gives the same result", async () => {
  const play = (size) => (script) => {
    const { connect } = script;
    script.connect = (...args) => {
      const link = connect(...args);
      link.tcp.segmentSize = size;
      return link;
    };
    allOf(...[1, 2, 3, 4].map(session))(script);
  };
  const essence = ({ steps, tables, warnings }) => [
    steps.map(({ verdict, answer }) => [verdict, answer]),
    tables.books,
    tables.brokerQueues,
    warnings,
  ];
  const expected = essence(await judge(mmdh(play(1460))));
  const same = fc.asyncProperty(
    fc.integer({ min: 5, max: 700 }),
    fc.nat(),
    fc.infiniteStream(fc.nat(6)),
    async (size, first, shifts) => {
      const frames = mmdh(play(size), { firstNumbers: [first, 2 ** 32 - (first % 9000)] });
      // Data moves by a few places among the frames of its moment; openings and closes stay.
      let run = 0;
      const keyed = frames.map((frame, index) => {
        const fixed = frame.bytes.length === 54;
        if (fixed || frames[index - 1].bytes.length === 54 || frame.time - frames[index - 1].time > 100) run++;
        return { frame, run, order: index + shifts.next().value };
      });
      const shuffled = keyed
        .toSorted((a, b) => a.run - b.run || a.order - b.order)
        .map(({ frame }, index) => ({ ...frame, time: frames[index].time }));
      expect(essence(await judge(shuffled))).toEqual(expected);
    },
  );
  await fc.assert(same, { numRuns: 25, seed: 6 });
});
