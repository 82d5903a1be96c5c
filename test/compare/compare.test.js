import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { compareInputs } from "../../src/run/compare.ts";
import { pcap } from "../support/captures.js";
import { certsheet, file } from "../support/files.js";
import * as fix from "../support/fix.js";
import { checkOf, failed, stepOf, verdicts } from "../support/judging.js";
import { judge, mmdh } from "../support/mmdh.js";
import * as opra from "../support/opra.js";

const bid = (price, priceLevel) => ({
  msgType: 53,
  securityCode: 700,
  entries: [{ aggregateQuantity: "100", price, numberOfOrders: 1, side: 0, priceLevel, updateAction: 0 }],
});
const PRICES = Array.from({ length: 11 }, (_, index) => `9.${70 + index}0`);
const DATA = [
  { msgType: 40, securityCode: 700, nominalPrice: "9.740" },
  { msgType: 71, indexCode: "HSI", indexValue: "25000.1234", highValue: null },
  { msgType: 33, securityCode: 700, orderId: "9007199254740993", price: "4.700", quantity: 5, brokerId: 1, side: 0 },
  ...PRICES.map((price) => bid(price, 1)),
];
const FRAMES = mmdh(({ connect }) => connect().logon(0).data(DATA).close());
const SESSION = file("session.pcap", pcap(FRAMES));
const compare = async (text, { input = SESSION, ...options } = {}) =>
  (await compareInputs([input], { handler: [file("export.csv", text)], ...options })).exports[0];
const ladder = (prices) =>
  `Stock Code,Side,Level,Price,Qty\n${prices.map((price, at) => `700,Bid,${at + 1},${price},100\n`).join("")}`;
const BOOK = PRICES.toReversed();

describe("decoded messages", () => {
  test.each([
    ["plain CSV", "InternalSeqNum,MsgType,NominalPrice\n1,40,9.74\n"],
    ["a title, semicolons and a decimal comma", "Export;;\n\nSEQ;Stock Code;Price (HKD)\n1;00700;9,740\n"],
    ["UTF-16 with tabs", Buffer.from("\ufeffseq\tnominal_price\r\n1\t9.740\r\n", "utf16le")],
    ["a field on each row", "seq,field,value\n1,NominalPrice,9.740\n2,HighValue,\n"],
    ["JSON Lines with a 64-bit number", '{"internalSeqNum":3,"orderId":9007199254740993,"side":"Bid"}\n'],
    ["a book update's entry on a row", "seq,action,level,price\n4,New,1,9.7\n"],
    ["a nested entry", '[{"seq":4,"entries":[{"price":9.7,"price_level":1}]}]'],
  ])("agree as %s", async (_, text) => {
    expect(await compare(text)).toMatchObject({ kind: "messages", verdict: "pass", differences: [] });
  });

  test.each([
    ["seq,price\n1,9740", "9.740", "scale"],
    ["seq;price\n1;97,40", "9.740", "scale"],
    ["seq,price\n1,", "9.740", "null"],
    ["seq,highValue\n2,-922337203685477.5808", null, "null"],
    ["seq,highValue\n2,0", null, "null"],
    ["seq,orderId\n3,9007199254740992", "9007199254740993", "rounding"],
    ['{"seq":1,"price":9.7400000000000002}', "9.740", "rounding"],
    ["seq,price\n1,9.75", "9.740", undefined],
  ])("differ in %j", async (text, ours, cause) => {
    const { verdict, differences } = await compare(text);
    expect([verdict, differences.length, differences[0].ours, differences[0].cause?.kind]).toEqual([
      "fail",
      1,
      ours,
      cause,
    ]);
    expect(differences[0].evidence).toMatchObject({ file: SESSION, frame: expect.any(Number) });
  });

  test.each([
    ["no row is on the wire", "seq,price\n900,9.74"],
    ["one row is not", "seq,price\n1,9.74\n900,9.74"],
    ["only the identity is known", "seq,msgType,securityCode,Foo\n1,40,700,1"],
    ["the message has no such field", "seq,yield\n1,9.74"],
  ])("are no agreement when %s", async (_, text) => {
    expect(await compare(text)).toMatchObject({ verdict: "incomplete", unmatchedCount: 1 });
  });

  test("name the columns that were left out, until --column says what they are", async () => {
    const text = "seq,quantity,Foo\n3,5,47";
    expect((await compare(text)).columns).toEqual({ compared: ["seq", "quantity"], ignored: ["Foo"] });
    expect((await compare(text, { column: ["foo=price"] })).differences[0].cause.kind).toBe("scale");
  });

  test.each([
    ["a,b\n1,2", /columns \(a and b\) are not known/],
    ["seq,price\n", /no rows/],
    ["seq,price\n1,9,74", /line 2 has more cells/],
    ['{"seq":1,"price":1}\n{"password":hunter2}', /line 2 is not a JSON object$/],
    ["8=FIX.4.4|554=hunter2|", /^(?!.*hunter2).*no header row/],
  ])("refuse %j", (text, message) => expect(compare(text)).rejects.toThrow(message));
});

describe("books", () => {
  test("agree, by rows or as JSON", async () => {
    const bids = BOOK.slice(0, 10).map((price) => ({ price, quantity: 100 }));
    for (const text of [ladder(BOOK.slice(0, 10)), JSON.stringify({ security: 700, bids, offers: [] }, null, 2)])
      expect(await compare(text)).toMatchObject({ kind: "books", verdict: "pass" });
  });

  test("show a missed implicit deletion at the message that made it", async () => {
    const { differences } = await compare(ladder(BOOK));
    expect(differences).toMatchObject([{ where: "security 700, bid level 11", ours: null, theirs: "100 at 9.700" }]);
    expect(differences[0].cause).toEqual({
      kind: "implicit-deletion",
      text: expect.stringContaining("InternalSeqNum 14"),
    });
  });

  test("differ by the levels that they lack, unless a depth is given", async () => {
    expect((await compare(ladder(BOOK.slice(0, 5)))).differenceCount).toBe(5);
    expect((await compare(ladder(BOOK.slice(0, 5)), { depth: 5 })).verdict).toBe("pass");
  });

  test("of a security that the input lacks are no agreement", async () => {
    expect((await compare("security,side,price\n5,Bid,1")).verdict).toBe("incomplete");
  });
});

describe("run --handler", () => {
  const handler = (...texts) => texts.map((text) => file("export.csv", text));

  test("fails the steps of a message's type and of a book, and no other", async () => {
    const result = await judge(FRAMES, { handler: handler("seq,price\n1,9740", ladder(BOOK)) });
    expect(failed(result)).toEqual(["5.7", "5.11"]);
    expect(stepOf(result, "5.11").origin).toBe("handler");
    expect(checkOf(result, "5.11", "handler")).toMatchObject({
      origin: "handler",
      observed: expect.stringContaining("9740"),
    });
  });

  test("fails the recovery after which a book is wrong", async () => {
    const frames = mmdh((script) => {
      script.connect().logon(0).data(DATA.slice(0, 8)).close();
      script.connect().logon(0, { from: script.last }).data(DATA.slice(8)).close();
    });
    expect(failed(await judge(frames, { section: ["3"], handler: handler(ladder(BOOK)) }))).toEqual(["6.2"]);
    expect(failed(await judge(frames, { section: ["3"], handler: handler(ladder(BOOK.slice(0, 10))) }))).toEqual([]);
  });

  test("changes no verdict by agreeing", async () => {
    const result = await judge(FRAMES, { handler: handler("seq,price\n1,9.74") });
    expect(checkOf(result, "5.11", "handler").verdict).toBe("pass");
    expect(verdicts(result)).toEqual(verdicts(await judge(FRAMES)));
  });

  test.each([
    ["seq,price\n1,9.74", "pass"],
    ["seq,price\n1,9740", "fail"],
    ["seq,price\n900,9.74", "incomplete"],
  ])("with %j, which bears on no chosen step, the run is %s", async (text, verdict) => {
    expect((await judge(FRAMES, { only: ["1.1"], handler: handler(text) })).verdict).toBe(verdict);
  });

  test("fails the OPRA step in whose window the message came", async () => {
    const frames = opra.onLine((line) => line.send(opra.at("09:20"), [opra.quote()]));
    const row = (price) => handler(`line,seq,symbol,expiry,put/call,bid\n1,5000,SPY,9/18/2026,Call,${price}`);
    expect(failed(await opra.judge(frames, { only: ["3-4"], handler: row("100") }))).toEqual(["4"]);
    expect(failed(await opra.judge(frames, { only: ["3-4"], handler: row("1") }))).toEqual([]);
  });

  test("fails the FIX steps of an order whose resent cancel was missed, or that is left out", async () => {
    const script = fix.drill("", { sections: [1] });
    const { finalOrders } = (await fix.judge(script)).tables;
    const rows = finalOrders.map(({ order, state }) => `${order},${state === "active" ? "New" : "Canceled"}`);
    const run = (lines) => fix.judge(script, { handler: handler(["ClOrdID,Status", ...lines].join("\n")) });
    expect(failed(await run(rows))).toEqual([]);
    const stale = await run([rows[0].replace("Canceled", "Open"), ...rows.slice(1)]);
    expect(failed(stale)).toEqual(["1.3", "1.6"]);
    expect(stepOf(stale, "1.6").answer).toBeNull();
    expect(checkOf(stale, "1.3", "handler").observed).toContain("missed the resent Execution Report");
    expect(failed(await run(rows.toSpliced(1, 1)))).toEqual(["1.4"]);
  });

  test("holds every FIX order against the export, however many the result lists", async () => {
    const ids = Array.from({ length: 5003 }, (_, index) => `C${index + 1}`);
    const { records } = fix.fix(({ session }) => {
      const { logon, send } = session("ITM", 1);
      logon();
      for (const id of ids) [send(0, "D", `11=${id}`), send(1, "8", `11=${id} 150=0 39=0`)];
    });
    const input = file("day.log", records.map(({ text = "" }) => text).join("\n"));
    const text = (rows) => ["ClOrdID,Status", ...rows].join("\n");
    const rows = ids.map((id) => `${id},Open`);
    expect(await compare(text(rows), { input })).toMatchObject({ verdict: "pass", compared: 5003 });
    for (const wrong of [rows.slice(0, -1), rows.with(-1, "C5003,Filled")]) {
      expect(await compare(text(wrong), { input })).toMatchObject({
        verdict: "fail",
        differences: [{ where: "order C5003" }],
      });
      expect((await fix.judgeFiles([input], { handler: handler(text(wrong)) })).verdict).toBe("fail");
    }
  });

  test("works on a pipe, and shows in the report", () => {
    const args = ["run", "hkex-mmdh", "-", "--handler", ...handler("seq,price\n1,9740"), "--out", "run"];
    const { status, cwd } = certsheet(args, { input: pcap(FRAMES) });
    expect(status).toBe(1);
    expect(readFileSync(join(cwd, "run", "report.html"), "utf8")).toMatch(/1,000 times too large.*nominalPrice=9.740/s);
  });
});

test("the command shows ours, theirs and the cause, and exits with 1", () => {
  const { status, stdout } = certsheet(["compare", SESSION, "--handler", file("x.csv", "seq,price\n1,9740")]);
  expect(status).toBe(1);
  expect(stdout).toMatch(/ours +9\.740\n +theirs +9740\n +likely +theirs is 1,000 times too large/);
});
