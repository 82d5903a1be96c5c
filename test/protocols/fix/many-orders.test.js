import { expect, test } from "vitest";
import { Texts } from "../../../src/protocols/fix/texts.ts";
import { file } from "../../support/files.js";
import { fix, judgeFiles } from "../../support/fix.js";

test("texts keep their numbers as the table grows, also where their hashes are the same", () => {
  // The first two collide under FNV-1a.
  const words = ["costarring", "liquid", "", "é", "x".repeat(5000), ...Array.from({ length: 5000 }, (_, n) => `C${n}`)];
  const texts = new Texts();
  const numbers = words.map((word) => texts.numberOf(word));
  expect(words.map((word) => texts.numberOf(word))).toEqual(numbers);
  expect(numbers.map((number) => texts.read(number))).toEqual(words);
});

test("thousands of orders each keep their own terms and state", async () => {
  const ids = Array.from({ length: 2500 }, (_, index) => index + 1);
  const { records } = fix(({ session }) => {
    const { logon, send } = session("ITM", 1);
    logon();
    for (const id of ids) send(0, "D", `11=C${id} 48=F${id % 7} 38=${id}`);
    for (const id of ids) send(1, "8", `11=C${id} 37=${id} 150=0 39=0 14=0`);
    for (const id of ids) if (id % 2) send(1, "8", `37=${id} 17=T${id} 150=F 39=2 32=${id} 14=${id}`);
  });
  const { tables } = await judgeFiles([file("day.log", records.map(({ text = "" }) => text).join("\n"))]);
  expect(tables.finalOrders).toMatchObject(
    ids.map((id) => ({
      ...{ order: `C${id}`, orderId: `${id}`, contract: `F${id % 7}`, quantity: `${id}` },
      ...(id % 2 ? { state: "filled", cumQty: `${id}` } : { state: "active", cumQty: "0" }),
    })),
  );
});
