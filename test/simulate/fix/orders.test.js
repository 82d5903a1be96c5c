import { expect, test } from "vitest";
import { atExchange, order } from "../../support/ccg.js";

const scene = (name, play) => test(name, () => atExchange(play));

scene("an order is replaced, traded, asked after and cancelled", async ({ loggedOn, exchange }) => {
  const { say, listen } = await loggedOn();
  expect(await say("D", order("A", "1=ACC"))).toMatchObject([{ 150: "0", 39: "0", 151: "10", 1: "ACC" }]);
  const [resting] = exchange.book.resting();
  exchange.book.trade(resting, 1);
  expect(await listen()).toMatchObject([{ 150: "F", 39: "1", 32: "1", 31: "99.5", 14: "1", 151: "9" }]);
  expect(await say("G", "11=B 41=A 55=FTSE 54=1 38=1 40=2 44=99")).toMatchObject([{ 35: "9", 434: "2" }]);
  expect(await say("G", "11=B 41=A 55=FTSE 54=1 38=5 40=2 44=99.1")).toMatchObject([{ 150: "5", 41: "A", 151: "4" }]);
  exchange.book.trade(resting, 3);
  expect(await say("H", "11=B")).toMatchObject([{ 150: "F" }, { 150: "I", 14: "4", 6: "99.2" }]);
  expect(await say("F", "11=C 41=B")).toMatchObject([{ 150: "4", 11: "C", 41: "B", 151: "0" }]);
  expect(await say("F", "11=D 41=B")).toMatchObject([{ 35: "9", 102: "0", 39: "4" }]);
  expect(await say("F", "11=E 41=Z")).toMatchObject([{ 35: "9", 102: "1" }]);
});

scene("a ClOrdID cannot be used twice, and a possible resend gets the order's status", async ({ loggedOn }) => {
  const { say } = await loggedOn();
  await say("D", order("A"));
  expect(await say("D", order("A"))).toMatchObject([{ 150: "8", 103: "6" }]);
  expect(await say("D", order("A", "97=Y"))).toMatchObject([{ 150: "I", 39: "0" }]);
});

test.each([
  ["D", "11=A 55=FTSE 54=1 38=10 40=2", [{ 35: "3", 371: "44", 373: "1" }]],
  ["D", "11=A 54=1 38=10 40=2 44=1", [{ 35: "3", 371: "55" }]],
  ["D", order("A", "38=0"), [{ 35: "3", 371: "38" }]],
  ["D", order("A", "44=1e3"), [{ 35: "3", 371: "44" }]],
  ["D", order("A", "59=3"), [{ 150: "0" }, { 150: "4" }]],
  ["AF", "585=7", [{ 35: "3", 371: "584" }]],
  ["AF", "584=S 585=7", [{ 150: "I", 911: "0", 912: "Y" }]],
  ["H", "11=Z", [{ 150: "I", 39: "8", 103: "5" }]],
  ["q", "11=Q 530=3", [{ 35: "r", 531: "0" }]],
  ["V", "262=1", [{ 35: "j", 372: "V", 380: "3" }]],
])("%s with %s is answered, and leaves nothing resting", (type, text, answers) =>
  atExchange(async ({ loggedOn, exchange }) => {
    expect(await (await loggedOn()).say(type, text)).toMatchObject(answers);
    expect(exchange.book.resting()).toEqual([]);
  }),
);

test.each([".5", "-0.25", "100.", "99.50000000000000000"])("an order priced %s trades at that price", (price) =>
  atExchange(async ({ loggedOn, exchange }) => {
    const { say, listen } = await loggedOn();
    await say("D", order("A", `44=${price}`));
    exchange.book.trade(exchange.book.resting()[0], 2);
    expect(await listen()).toMatchObject([{ 31: price, 6: String(Number(price)) }]);
  }),
);

scene("a mass status and a mass cancel keep to the contract that they name", async ({ loggedOn }) => {
  const { say } = await loggedOn();
  for (const text of [order("A"), order("B", "55=CAC"), order("C")]) await say("D", text);
  expect(await say("AF", "584=S 585=1 55=FTSE")).toMatchObject([
    { 11: "A", 584: "S", 911: "2", 912: "N" },
    { 11: "C", 912: "Y" },
  ]);
  expect(await say("q", "11=Q 530=1 55=FTSE")).toMatchObject([{ 531: "1" }, { 11: "A", 39: "4" }, { 11: "C" }]);
  expect(await say("AF", "584=T 585=7 55=[N/A]")).toMatchObject([{ 11: "B" }]);
});

scene("an unavailable contract takes no order and no cancel", async ({ loggedOn, exchange }) => {
  const { say, listen } = await loggedOn("9902=1");
  for (const text of [order("A", "48=F1"), order("B", "48=F1 59=1"), order("C", "48=F2")]) await say("D", text);
  exchange.failContract(exchange.book.resting()[0].contract);
  expect(await listen()).toMatchObject([
    { 35: "UC", 48: "F1", 9901: "0", 58: expect.stringContaining("placeholder") },
    { 11: "A", 150: "4" },
  ]);
  expect(await say("D", order("D", "48=F1"))).toMatchObject([{ 150: "8" }]);
  expect(await say("F", "11=E 41=B")).toMatchObject([{ 35: "9", 58: "Contract unavailable" }]);
  exchange.restoreContract();
  expect(await say("F", "11=E 41=B")).toMatchObject([{ 9901: "1" }, { 150: "4" }]);
});

scene("the drop copy gets earlier reports in its own version, and takes no orders", async ({ loggedOn, dial }) => {
  await (await loggedOn()).say("D", order("A"));
  const { logOn, say } = await dial({ service: "drop-copy", sender: "DC", version: "FIX.4.2" });
  expect(await logOn()).toMatchObject([{ 35: "A" }, { 34: "2", 11: "A", 20: "0" }]);
  expect(await say("D", order("B"))).toMatchObject([{ 35: "j", 379: "B" }]);
});
