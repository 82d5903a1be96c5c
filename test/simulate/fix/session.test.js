import { expect, test } from "vitest";
import { atExchange, order } from "../../support/ccg.js";

const scene = (name, play) => test(name, () => atExchange(play));

scene("a Logon is answered in its own version, CompIDs and heartbeat interval", async ({ dial }) => {
  expect(await (await dial({ version: "FIXT.1.1" })).logOn("50=DESK 1137=9")).toMatchObject([
    { 8: "FIXT.1.1", 35: "A", 34: "1", 49: "CCG", 56: "ITM", 57: "DESK", 108: "30", 1137: "9" },
  ]);
});

scene("a resend replays business messages as they were, and gap-fills the rest", async ({ loggedOn }) => {
  const { say } = await loggedOn();
  await say("1", "112=X");
  const [report] = await say("D", order("A"));
  expect(await say("1", "112=Y")).toMatchObject([{ 35: "0", 112: "Y" }]);
  expect(await say("2", "7=1 16=0")).toMatchObject([
    { 35: "4", 34: "1", 43: "Y", 123: "Y", 36: "3" },
    { 35: "8", 34: "3", 43: "Y", 122: report[52], 17: report[17] },
    { 35: "4", 34: "4", 36: "5" },
  ]);
  expect(await say("2", "7=3 16=3")).toMatchObject([{ 34: "3" }]);
  expect(await say("2", "7=50 16=0")).toEqual([]);
});

scene("a gap is asked for once, and what came after it waits its turn", async ({ loggedOn }) => {
  const { say } = await loggedOn();
  expect(await say("D", order("C"), 4)).toMatchObject([{ 35: "2", 7: "2", 16: "0" }]);
  expect(await say("D", order("D"), 5)).toEqual([]);
  expect(await say("4", "43=Y 123=Y 36=3", 2)).toEqual([]);
  expect(await say("D", order("B", "43=Y"), 3)).toMatchObject([{ 11: "B" }, { 11: "C" }, { 11: "D" }]);
  expect(await say("D", order("C", "43=Y"), 4)).toEqual([]);
});

scene("a SequenceReset may move the numbers on, but not back", async ({ loggedOn }) => {
  const { say } = await loggedOn();
  expect(await say("4", "36=20", 1)).toEqual([]);
  expect(await say("4", "36=10", 1)).toMatchObject([{ 35: "3", 371: "36" }]);
  expect(await say("D", order("A"), 20)).toMatchObject([{ 150: "0" }]);
});

scene("when both sides have a gap, each gets its resend", async ({ loggedOn, dial, exchange }) => {
  await (await loggedOn("9902=Y")).say("D", order("A"));
  exchange.entry.fail();
  exchange.entry.start();
  const { logOn, say } = await dial({ next: 6 });
  expect(await logOn()).toMatchObject([
    { 35: "A", 34: "4" },
    { 35: "2", 7: "3" },
  ]);
  expect(await say("2", "7=3 16=0")).toMatchObject([{ 150: "4", 43: "Y" }, { 36: "6" }]);
  await say("4", "43=Y 123=Y 36=8", 3);
  expect(await say("D", order("B"))).toMatchObject([{ 150: "0" }]);
});

scene("NextExpectedMsgSeqNum brings the missed messages with no ResendRequest", async ({ loggedOn, dial }) => {
  const first = await loggedOn("9902=Y");
  await first.say("D", order("A"));
  first.link.reset();
  expect(await (await dial({ next: 3 })).logOn("789=3")).toMatchObject([
    { 35: "A", 34: "4", 789: "4" },
    { 34: "3", 150: "4", 43: "Y" },
    { 34: "4", 36: "5" },
  ]);
});

scene("a number that is too low is logged out, unless the Logon resets", async ({ loggedOn, dial, told }) => {
  const first = await loggedOn();
  expect(await first.say("0", "", 1)).toMatchObject([{ 35: "5", 58: expect.stringContaining("expecting 2") }]);
  expect(await (await dial()).logOn()).toMatchObject([{ 35: "5" }]);
  expect(told).toContainEqual(expect.stringContaining("MsgSeqNum too low"));
  expect(await (await dial()).logOn("141=Y")).toMatchObject([{ 35: "A", 34: "1", 141: "Y" }]);
});

scene("a client with an old store is taken at its number, and the operator is told", async ({ dial, told }) => {
  expect(await (await dial({ next: 70 })).logOn()).toMatchObject([{ 35: "A", 34: "1" }]);
  expect(told[0]).toContain("clear its store");
});

scene("after a Logout the numbers go on, and no order is pulled", async ({ loggedOn, dial }) => {
  const { say, link } = await loggedOn("9902=Y");
  await say("D", order("A"));
  expect([await say("5"), link.open]).toMatchObject([[{ 35: "5" }], false]);
  expect(await (await dial({ next: 4 })).logOn()).toMatchObject([{ 35: "A", 34: "4" }]);
});

scene("silence brings a Heartbeat, a TestRequest and then the end", async ({ loggedOn }) => {
  const { listen, link } = await loggedOn();
  expect((await listen(80_000)).map((message) => message[35])).toEqual(["0", "1", "0", "5"]);
  expect(link.open).toBe(false);
});

scene("bytes may come in any pieces, and a garbled message shows as a gap", async ({ loggedOn }) => {
  const { link, encode, listen, say } = await loggedOn();
  for (const byte of encode("D", order("A"))) link.write(Buffer.of(byte));
  link.write(Buffer.from(encode("D", order("B")).toString().replace("11=B", "11=X")));
  expect(await listen()).toMatchObject([{ 11: "A" }]);
  expect(await say("0")).toMatchObject([{ 35: "2", 7: "3" }]);
});

scene("the operator hears of a message that the client rejects", async ({ loggedOn, told }) => {
  expect(await (await loggedOn()).say("3", "45=1 372=UC 58=Unknown\x1b")).toEqual([]);
  expect(told.at(-1)).toBe("On order entry, the client rejected a message of type UC: Unknown\\x1b");
});

test.each([
  ["is logged on already", {}],
  ["this port serves ITM to CCG", { sender: "OTHER" }],
  ["those of order entry", { service: "drop-copy" }],
  ["use FIX.4.2 or later", { service: "drop-copy", version: "FIX.4.0" }],
  ["two different CompIDs", { service: "drop-copy", sender: "CCG" }],
  ["not a Logon", {}, "0"],
])("a second connection is closed, with no harm to the first: %s", (why, options, type = "A") =>
  atExchange(async ({ loggedOn, dial, told }) => {
    const [first, second] = [await loggedOn(), await dial(options)];
    expect([await second.say(type, "108=30"), second.link.open]).toEqual([[], false]);
    expect(told.at(-1)).toContain(why);
    expect(await first.say("D", order("A"))).toMatchObject([{ 34: "2", 150: "0" }]);
  }),
);

scene("a connection that speaks no FIX is closed, with the likely cause", async ({ dial, told }) => {
  const { link, listen } = await dial();
  link.write(Buffer.from("160301000401000000", "hex"));
  await listen(11_000);
  expect([link.open, told]).toEqual([false, [expect.stringContaining("TLS")]]);
});
