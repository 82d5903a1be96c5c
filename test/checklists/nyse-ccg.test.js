import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { pcap } from "../support/captures.js";
import { CLI, certsheet, file, folder } from "../support/files.js";
import { drill, fix, ID, judge, judgeFiles, quickfixLogs, TAGS } from "../support/fix.js";
import { checkOf, failed, failures, stepOf, verdicts } from "../support/judging.js";

const answers = (result) => Object.fromEntries(result.steps.map(({ id, answer }) => [id, answer]));
const undecided = (result) => result.steps.filter(({ verdict }) => verdict === "not-observed").map(({ id }) => id);

test.each(["FIX.4.2", "FIX.4.4", "FIXT.1.1"])(
  "a drill that goes by the script in %s leaves only 4.4 to the operator",
  async (version) => {
    const result = await judge(drill("", { version }));
    expect(result).toMatchObject({ totals: { pass: 23, pending: 1 }, warnings: [] });
    expect(answers(result)).toMatchObject({
      ...{ 1.1: "Supported", 1.2: "2026-07-20T09:00:01.360000000Z", 1.3: "Rejected", 1.4: "Active", 1.6: "Success" },
      ...{
        2.2: "Active",
        2.3: "Active, Rejected",
        2.4: "Rejected",
        2.5: "Active",
        2.6: "Success",
        2.7: "Active",
        4.4: null,
      },
    });
    expect(checkOf(result, "1.5", "reconnection").observed).toContain("after 2 failed attempts");
    expect(result.tables.trades).toMatchObject([
      { what: "Trade", quantity: "10", recovered: true, reconciled: "agrees" },
      { what: "Order, active" },
    ]);
  },
);

test("without cancel on disconnect, every order stays", async () => {
  const result = await judge(drill("", { cancelOnDisconnect: false }));
  expect([result.totals.pass, answers(result)]).toMatchObject([
    23,
    { 1.1: "Not Supported", 1.3: "Active", 2.3: "Active" },
  ]);
  expect(failed(await judge(drill("limit-wrong", { cancelOnDisconnect: false })))).toEqual(["1.3"]);
});

const SPELL = {
  "others-pulled": 2,
  kept: 3,
  accepted: 4,
  rejected: 5,
  "no-request": 6,
  "reply-short": 6,
  "order-unreported": 6,
  "restored-rejected": 7,
};

test.each([
  ["limit-wrong", "1.3"],
  ["gtc-pulled", "1.4"],
  ["reset", "1.6"],
  ["resend-short", "1.6"],
  ...[2, 3].flatMap((section) =>
    Object.entries(SPELL).map(([name, step]) => [`${name}@${section}`, `${section}.${step}`]),
  ),
  ["wrong-quantity@3", "3.6"],
  ["copy-no-resend", "4.3"],
])("%s fails %s and nothing else, from a capture and from logs alike", async (fault, step) => {
  const traffic = drill(fault);
  const result = await judge(traffic);
  expect(failed(result)).toEqual([step]);
  expect(verdicts(await judgeFiles([folder(quickfixLogs(traffic))]))).toEqual(verdicts(result));
});

test("that GTC orders survive is a setting", async () => {
  expect(verdicts(await judge(drill("gtc-pulled"), { set: [...TAGS, "gtcSurvives=no"] }))).toMatchObject({
    1.4: "pass",
    2.3: "fail",
  });
});

test("a section whose failure never came is not observed", async () => {
  expect(undecided(await judge(drill("", { sections: [] })))).toHaveLength(24);
  expect(undecided(await judge(drill("", { sections: [1, 2, 4] })))).toEqual([
    "3.1",
    "3.2",
    "3.3",
    "3.4",
    "3.5",
    "3.6",
    "3.7",
  ]);
});

test("a set-up with no GTC order is named, and decides nothing that needs one", async () => {
  const result = await judge(drill("no-gtc"));
  expect(undecided(result)).toEqual(["1.4", "2.2", "2.3", "3.2", "3.3", "4.4"]);
  expect(checkOf(result, "2.2", "set-up").observed).toContain("no GTC and 2 Normal Limit orders were resting");
});

test("with --section 3 a lone spell is the Trading Engine's, and of two the second", async () => {
  for (const sections of [[3], [2, 3]]) {
    expect(checkOf(await judge(drill("", { sections }), { section: ["3"] }), "3.1", "unavailable")).toMatchObject({
      verdict: "pass",
      observed: expect.stringContaining("CAC"),
    });
  }
});

test("a missing setting leaves its questions pending, and names the tags on offer", async () => {
  const result = await judge(drill(), { set: [] });
  expect(verdicts(result)).toMatchObject({
    1.1: "pending",
    1.3: "pending",
    1.4: "pass",
    1.6: "pass",
    2.1: "pending",
    3.7: "pending",
  });
  expect(stepOf(result, "2.4").checks[0].observed).toMatch(
    /availabilityTag and unavailableValue.*9901 \(in UC, with 0 and 1\)/,
  );
  expect(stepOf(await judge(drill(), { set: ["availabilityTag=7777", "unavailableValue=0"] }), "2.1").verdict).toBe(
    "pending",
  );
});

test("the operator's word on 1.1 sets what 1.3 expects", async () => {
  const said = async (answer) =>
    verdicts(await judge(drill(), { set: [], answers: file("a.yaml", `1.1: ${answer}\n4.4: Success`) }));
  expect(await said("Supported")).toMatchObject({ 1.1: "pass", 1.3: "pass", 4.4: "pass" });
  expect(await said("Not Supported")).toMatchObject({ 1.1: "pass", 1.3: "fail" });
});

test("a trade on which the drop copy and order entry differ is warned of", async () => {
  expect((await judge(drill("copy-differs"))).warnings).toEqual([
    expect.stringContaining("order entry has 10 at 99.5"),
  ]);
});

test("whichever one frame the capture misses, nothing fails", async () => {
  const { frames } = drill();
  for (const index of frames.keys())
    expect([index, failures(await judge({ frames: frames.toSpliced(index, 1) }))]).toEqual([index, []]);
});

describe("orders", () => {
  const tables = async (play) =>
    (
      await judge(
        fix(({ session }) => {
          const link = session("ITM", 1);
          link.logon();
          link.send(0, "D", "11=A 48=FTSE 38=10 44=1");
          play(link);
        }),
      )
    ).tables;

  test("follow a chain of replaces to a cancel", async () => {
    const { finalOrders } = await tables(({ send }) => [
      ...[
        send(1, "8", "11=A 37=1 150=0 39=0"),
        send(0, "G", "11=B 41=A 44=2"),
        send(1, "8", "11=B 41=A 37=2 150=5 39=0 44=2"),
      ],
      ...[send(0, "F", "11=C 41=B"), send(1, "8", "11=C 41=B 37=2 150=4 39=4")],
    ]);
    expect(finalOrders).toMatchObject([{ order: "A > B", price: "2", state: "cancelled" }]);
  });

  test.each([
    ["3", "45=3"],
    ["j", "379=A 372=D"],
  ])("are rejected by message type %s", async (type, text) => {
    expect((await tables(({ send }) => send(1, type, text))).finalOrders).toMatchObject([{ state: "rejected" }]);
  });

  test("count a replayed fill once, under its own number or a new one", async () => {
    const fill = "11=A 37=1 17=T1 150=F 39=1 32=4 31=1 14=4";
    const { tables } = await judge(
      fix(({ session }) => {
        const link = session("DC", 1);
        return [
          link.logon(),
          link.send(1, "8", fill),
          link.send(1, "8", `43=Y ${fill}`, 2),
          link.send(1, "8", `97=Y ${fill}`),
        ];
      }),
    );
    expect(tables.trades.filter(({ what }) => what === "Trade")).toHaveLength(1);
  });
});

test("a gap fill is a recovery, and a UC may list several contracts", async () => {
  const result = await judge(
    fix(({ session, wait }) => {
      const link = session("ITM", 1);
      return [
        link.logon(),
        link.send(0, "D", "11=A"),
        link.fail(),
        link.send(1, "0"),
        link.send(1, "0"),
        link.logon(),
        link.send(1, "4", "43=Y 123=Y 36=4", 2),
        wait(5),
        link.send(1, "UC", "146=3 48=A 9901=0 48=B 9901=1 48=C 9901=0"),
      ];
    }),
  );
  expect([checkOf(result, "1.6", "missed-messages").observed, checkOf(result, "2.1", "unavailable").observed]).toEqual([
    "2 messages missed: 0 replayed, 2 gap-filled (MsgSeqNum 2-3, which the exchange skipped and did not send again)",
    "UC marks A and C unavailable",
  ]);
});

describe("at the command line", () => {
  test("a file with no FIX in it exits with 2, and an encrypted capture says that it is TLS", () => {
    expect(certsheet(["run", ID, file("notes.log", "nothing here\n")])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/notes.log .*no FIX message/),
    });
    const { frames } = fix(({ session, now }) => {
      const link = session("ITM", 1);
      link.send = () => {};
      link.logon();
      link.tcp.send(now, 0, Buffer.from("160301000401000000", "hex"));
    });
    expect(certsheet(["run", ID, file("tls.pcap", pcap(frames))])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/is TLS.*logs/),
    });
  });

  test.skipIf(spawnSync("script", ["--version"]).status !== 0)(
    "--ask prompts at a terminal and saves the answers with the run",
    () => {
      const cwd = folder({ "a.pcap": pcap(drill().frames) });
      const command = `"${process.execPath}" "${CLI}" run ${ID} a.pcap --out out --ask ${TAGS.map((each) => `--set ${each}`).join(" ")}`;
      const typing =
        'until grep -q "Answer 1" seen; do sleep .1; done; echo 1; until grep -q "Note, if" seen; do sleep .1; done; echo "by phone, twice"';
      const { status } = spawnSync("sh", ["-c", `: >seen; (${typing}) | script -qefc "$0" seen`, command], {
        cwd,
        timeout: 60_000,
      });
      expect([status, readFileSync(join(cwd, "out/answers.yaml"), "utf8")]).toEqual([
        0,
        expect.stringContaining('"by phone, twice"'),
      ]);
      expect(certsheet(["run", ID, "a.pcap", "--ask"], { cwd }).stderr).toContain("needs a terminal");
    },
  );
});
