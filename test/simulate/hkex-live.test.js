import { expect, test } from "vitest";
import { verdicts } from "../support/judging.js";
import { Handler } from "../support/mmdh-client.js";
import { rehearse, unpassed } from "../support/rehearsal.js";

/** Rehearses over loopback with a handler that `operate` works. `told(text)` waits for the operator's next such line. */
async function withHandler(options, operate, conventions) {
  const lines = [];
  let [read, wake, operating] = [0, () => {}];
  const told = async (text) => {
    for (;;) {
      while (read < lines.length) if (lines[read++].includes(text)) return;
      await new Promise((resolve) => (wake = resolve));
    }
  };
  const { result } = await rehearse("hkex-mmdh", {
    ...{ live: true, speed: 500, patience: 10_000, ...options },
    tell: (text) => lines.push(text) && wake(),
    ready(services) {
      operating = operate(new Handler(services, conventions), told);
      operating.catch(() => {});
    },
  });
  return { result, said: lines.join("\n"), outcome: await operating };
}

/** The operator's part in the logon cases. Gives the statuses that came. */
async function logonCases(handler, told) {
  const statuses = [];
  let link;
  const logOn = async (prompt, how, stay) => {
    if (prompt) await told(prompt);
    if (!stay) await link?.leave();
    link = await handler.logOn(how);
    statuses.push(link.status);
  };
  await logOn("for status 0");
  await logOn("for status 5", { password: "wrong" });
  await logOn("for status 0");
  await told("for status 6");
  for (let count = 0; count < 6; count++) await logOn("", count % 2 ? { password: "wrong" } : { username: "NOBODY" });
  await logOn("for status 0");
  await logOn("for status 2");
  expect(link.expiryDays).toBe(1);
  await logOn("for status 8");
  await logOn("for status 1", { newPassword: "Second22" });
  await logOn("for status 104", { password: "Second22", node: "secondary" }, true);
  await logOn("for status 0", { password: "Second22" });
  await logOn("for status 3", { password: "Second22", newPassword: "abc" });
  await logOn("for status 1", { password: "Second22", newPassword: "Third333" });
  return statuses;
}

test.each([
  ["the default key exchange", {}, {}],
  [
    "little-endian keys and CFB8",
    { "key-byte-order": "little", "cfb-segment": "8" },
    { littleEndian: true, cipher: "aes-256-cfb8" },
  ],
  ["--any-password and a cipher that the server does not know", { "any-password": true }, { cipher: "aes-256-ctr" }],
])("another client passes the logon cases with %s", async (_, flags, conventions) => {
  const { result, outcome, said } = await withHandler({ only: ["1.1-3.2"], ...flags }, logonCases, conventions);
  expect(outcome).toEqual([0, 5, 0, 5, 5, 5, 5, 5, 6, 0, 2, 8, 1, 104, 0, 3, 1]);
  expect(unpassed(result)).toEqual([]);
  expect(said).not.toMatch(/Rehearse1|Second22|Third333/);
});

test("another client takes a day, refreshes, restarts and fails over", async () => {
  const { result, outcome } = await withHandler({ section: ["2,3,4"] }, async (handler, told) => {
    await told("with InternalSeqNum 0");
    await (await handler.logOn()).closed;
    await told("with InternalSeqNum 0");
    let link = await handler.logOn();
    const statuses = [];
    for (let round = 0; round < 2; round++) {
      await told("close its connection");
      await link.leave();
      link = await handler.logOn({ from: handler.last });
      statuses.push(link.status);
    }
    await told("with InternalSeqNum 0");
    await (await handler.logOn()).closed;
    return [...statuses, (await handler.logOn({ from: handler.last, node: "secondary" })).status];
  });
  expect(outcome).toEqual([101, 0, 101]);
  expect([unpassed(result), result.totals.pass]).toEqual([[], 25]);
});

test("the operator is told what is wrong with a logon, and the rehearsal goes on", async () => {
  const { result, said, outcome } = await withHandler({ only: ["1.1"] }, async (handler, told) => {
    await told("Waiting");
    for (const bytes of [Buffer.alloc(24), Buffer.from([28, ...Array(19).fill(0), 8, 0, 0x4d, 4, 0, 0, 0, 0])]) {
      const { socket, closed } = await handler.open();
      socket.write(bytes);
      await closed;
    }
    const links = [
      await handler.logOn({ clientKey: 1n }),
      await handler.logOn({ username: "FIRM01" }),
      await new Handler(handler.services, { cipher: "aes-256-cfb8" }).logOn(),
      await handler.logOn({ from: 3 }),
    ];
    await links.at(-1).leave();
    links.push(await handler.logOn());
    return [links.map(({ status }) => status), links[0].inSubgroup()];
  });
  expect(outcome).toEqual([[105, 5, 5, 101, 0], true]);
  for (const text of [
    "a frame with MsgLength 0",
    "a Logon of 8 bytes, where 190 are needed",
    'the account is REHEARSAL, not "FIRM01"',
    "would be right with --cfb-segment 8",
    "That number is from another session",
  ])
    expect(said).toContain(text);
  expect(result.verdict).toBe("pass");
});

test("a locked account refuses the right password too", async () => {
  const { outcome } = await withHandler({ only: ["1.1"], speed: 1, patience: 1500 }, async (handler, told) => {
    await told("Waiting");
    for (let count = 0; count < 6; count++) await handler.logOn({ password: "wrong" });
    return (await handler.logOn()).status;
  });
  expect(outcome).toBe(6);
});

test("with no client, nothing passes and the rehearsal still ends", async () => {
  const { result } = await rehearse("hkex-mmdh", { live: true, speed: 1000, patience: 5 });
  expect(new Set(Object.values(verdicts(result)))).toEqual(new Set(["not-observed"]));
});

test("the built-in client passes all five sessions over real sockets", async () => {
  const { result } = await rehearse("hkex-mmdh", { live: true, client: true, speed: 5000, "peak-rate": 20 });
  expect([unpassed(result), result.verdict]).toEqual([[], "pass"]);
});
