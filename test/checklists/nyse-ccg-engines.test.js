import { expect, test } from "vitest";
import { fix, judge } from "../support/fix.js";
import { stepOf, verdicts } from "../support/judging.js";

const ORDERS = { L1: "48=FTSE 59=0", G1: "48=FTSE 59=1", L2: "48=CAC 59=0", G2: "48=CAC 59=1" };

/** Judges `play`, which starts logged on with cancel on disconnect and with ORDERS resting. */
function after(play) {
  return judge(
    fix((script) => {
      const link = script.session("ITM", 1);
      const report = (id, text) => link.send(1, "8", `11=${id} 37=O${id} ${ORDERS[id]} ${text}`);
      link.logon("9902=1");
      for (const id in ORDERS) [link.send(0, "D", `11=${id} ${ORDERS[id]}`), report(id, "150=0 39=0")];
      script.wait(5);
      play({
        ...{ link, wait: script.wait, now: () => script.now, send: link.send },
        pull: (...ids) => ids.map((id) => report(id, "150=4 39=4")),
        status: (...ids) => ids.map((id) => report(id, `150=I 39=0 584=S 911=${ids.length}`)),
        spell: () => [link.send(1, "UC", "48=FTSE 9901=0"), script.wait(2), link.send(1, "UC", "48=FTSE 9901=1")],
        refuse: (type, seq = link.next[1] - 1) => link.send(0, "3", `45=${seq} 372=${type} 373=11`),
      });
      script.wait(15);
      link.logout();
    }),
  );
}

test.each([
  ["an order in another contract is pulled just before the UC", "2.2", ({ pull, spell }) => [pull("L2"), spell()]],
  ["the client rejects the UC", "2.1", ({ send, refuse }) => [send(1, "UC", "48=FTSE 9901=0"), refuse("UC")]],
  [
    "the client rejects a status report",
    "2.6",
    ({ spell, send, status, refuse }) => [
      spell(),
      send(0, "AF", "584=S 585=7"),
      status(...Object.keys(ORDERS)),
      refuse(8),
    ],
  ],
  [
    "the client rejects a resent report",
    "1.6",
    ({ link, pull, refuse }) => [link.fail(), pull("L1", "L2"), link.logon("9902=1"), link.resend(), refuse(8, 6)],
  ],
  [
    "the reply to an AF for all orders, with Symbol [N/A], leaves orders out",
    "2.6",
    ({ spell, send, status }) => [spell(), send(0, "AF", "584=S 585=7 55=[N/A]"), status("G2")],
  ],
  [
    "the only AF is for a contract that never failed",
    "2.6",
    ({ spell, send, status }) => [spell(), send(0, "AF", "584=S 585=1 48=CAC"), status("L2", "G2")],
  ],
  [
    "a GTC order is pulled, after a mass cancel of another contract",
    "1.4",
    ({ link, send, pull }) => [
      ...[send(0, "q", "11=Q 530=1 48=CAC"), pull("L2", "G2")],
      ...[link.fail(), pull("L1", "G1"), link.logon("9902=1"), link.resend()],
    ],
  ],
  [
    "orders outlive cancel on disconnect, and the next Logon no longer asks for it",
    "1.3",
    ({ link }) => [link.fail(), link.logon()],
  ],
  [
    "the gap shows at a Logout that turns a Logon away, and is never asked for",
    "1.6",
    ({ link, pull, send, now, wait }) => {
      link.fail();
      pull("L1", "L2");
      link.connect();
      send(0, "A", "9902=1");
      send(1, "5");
      link.tcp.close(now(), 1);
      wait(2);
      link.logon("9902=1");
    },
  ],
  [
    "the client drops its own connection and recovers, and then resets after the real failure",
    "1.6",
    ({ link, now, wait }) => {
      link.tcp.close(now(), 0);
      wait(2);
      link.logon("9902=1");
      link.fail();
      link.next = [1, 1];
      link.logon("141=Y", "141=Y");
    },
  ],
])("when %s, %s fails", async (_, step, play) => {
  expect(stepOf(await after(play), step).verdict).toBe("fail");
});

test("orders are held to the Logon of the connection that failed", async () => {
  const result = await after(({ link, pull }) => [link.fail(), pull("L1", "L2"), link.logon(), link.resend()]);
  expect(verdicts(result)).toMatchObject({ 1.3: "pass", 1.4: "pass", 1.6: "pass" });
});

test("of several lost connections, a warning says which was judged", async () => {
  const { warnings } = await after(({ link }) => [link.fail(), link.logon(), link.fail(), link.logon()]);
  expect(warnings).toEqual([expect.stringMatching(/lost its connection 2 times; only the one at .*frame/)]);
});
