import { describe, expect, test } from "vitest";
import { Zone } from "../../src/base/zone.ts";
import { Rows } from "../../src/report/workbook/rows.ts";
import { file, folder } from "../support/files.js";
import { drill, fix, judge, judgeFiles, quickfixLogs } from "../support/fix.js";
import { checkOf, stepOf } from "../support/judging.js";

const FILL = "11=A 37=1 17=T1 150=F 39=2 32=10 31=99.5 14=10";

/** Order A rests, and is known to both sessions, when `play` begins. */
const resting = (play, terms = "") =>
  fix(({ session, wait }) => {
    const [entry, copy] = [session("ITM", 1), session("DC", 2)];
    entry.logon("9902=1");
    copy.logon();
    entry.send(0, "D", `11=A ${terms}`);
    for (const link of [entry, copy]) link.send(1, "8", "11=A 37=1 150=0 39=0");
    play(entry, copy, wait);
    wait(15);
    for (const link of [entry, copy]) link.logout();
  });

describe("a fill that was gap-filled", () => {
  const traffic = drill("copy-gap-filled");

  test("on the drop copy leaves 4.3 to the operator, from a capture and from logs alike", async () => {
    for (const result of [await judge(traffic), await judgeFiles([folder(quickfixLogs(traffic))])]) {
      expect(stepOf(result, "4.3")).toMatchObject({ verdict: "pending", answer: null });
      expect(checkOf(result, "4.3", "missed-messages").observed).toMatch(
        /1 gap-filled \(MsgSeqNum \d+, .*order entry has a fill that the drop copy never delivered: E\d+ \(10 at 99\.5/,
      );
      expect(result.tables.trades).toContainEqual(expect.objectContaining({ reconciled: "not on the drop copy" }));
      expect(result.tables.recovered.at(-1).detail).toMatch(/^gap fill: MsgSeqNum \d+ skipped/);
    }
  });

  test("is then settled by the operator's word, with the fill still named", async () => {
    const result = await judge(traffic, { answers: file("a.yaml", "4.3: Success") });
    expect(stepOf(result, "4.3")).toMatchObject({ verdict: "pass", origin: "operator" });
    const row = new Rows(result, new Zone("UTC")).of("steps").find(({ id }) => id === "4.3");
    expect(row.observed).toContain("a fill that the drop copy never delivered");
    expect(result.warnings.join()).toContain("not on the drop copy");
  });

  test("passes where the input has no other session, and says what was skipped", async () => {
    const logs = Object.entries(quickfixLogs(traffic)).filter(([name]) => name.includes("DC"));
    expect(checkOf(await judgeFiles([folder(Object.fromEntries(logs))]), "4.3", "missed-messages")).toMatchObject({
      verdict: "pass",
      observed: expect.stringContaining("skipped and did not send again"),
    });
  });

  test.each([
    ["the firm's own order", "pending", FILL],
    ["another ITM's order", "pass", FILL.replace("11=A 37=1", "11=Z 37=9")],
  ])("on order entry, where the drop copy has one of %s, makes 1.6 %s", async (_, verdict, fill) => {
    const play = (entry, copy) => [
      ...[entry.fail(), entry.send(1, "8", FILL), copy.send(1, "8", fill)],
      ...[entry.logon("9902=1"), entry.gapFill()],
    ];
    expect(stepOf(await judge(resting(play)), "1.6").verdict).toBe(verdict);
  });
});

test("a fill that the drop copy did not even number leaves 4.3 to the operator", async () => {
  const result = await judge(resting((entry, copy) => [copy.fail(), entry.send(1, "8", FILL), copy.logon()]));
  expect(stepOf(result, "4.3").verdict).toBe("pending");
});

test("a fill that the drop copy lacks from long before its failure is warned of", async () => {
  const play = (entry, copy, wait) => [entry.send(1, "8", FILL), wait(60), copy.fail(), copy.logon()];
  const result = await judge(resting(play));
  expect([stepOf(result, "4.3").verdict, result.warnings]).toEqual([
    "pass",
    [expect.stringContaining("T1 (not on the drop copy)")],
  ]);
});

describe("a GTC order that the exchange pulled in the outage fails 1.4", () => {
  const pulled = (entry) => [entry.fail(), entry.send(1, "8", "11=A 37=1 150=4 39=4"), entry.logon("9902=1")];

  test("though the client asked to cancel it before the resend came", async () => {
    const play = (entry) => [pulled(entry), entry.send(0, "F", "11=B 41=A"), entry.resend()];
    expect(stepOf(await judge(resting(play, "59=1")), "1.4").verdict).toBe("fail");
  });

  test("though a mass cancel and a status report follow", async () => {
    const play = (entry) => [
      ...[pulled(entry), entry.resend()],
      ...[entry.send(0, "q", "11=B 530=7"), entry.send(1, "8", "11=A 37=1 150=I 39=4")],
    ];
    expect(stepOf(await judge(resting(play, "59=1")), "1.4").verdict).toBe("fail");
  });

  test("but not if the client had asked before the failure", async () => {
    const play = (entry) => [entry.send(0, "F", "11=B 41=A"), pulled(entry), entry.resend()];
    expect(stepOf(await judge(resting(play, "59=1")), "1.4").verdict).toBe("pass");
  });
});

test("a third spell of unavailable contracts is said not to be judged", async () => {
  const play = (entry, _copy, wait) => {
    for (const flag of [0, 1, 0, 1, 0, 1]) [wait(2), entry.send(1, "UC", `48=X 9901=${flag}`)];
  };
  expect((await judge(resting(play))).warnings).toEqual([expect.stringContaining("unavailable 3 times")]);
});
