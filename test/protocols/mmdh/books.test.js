import { describe, expect, test } from "vitest";
import { Warnings } from "../../../src/base/warnings.ts";
import { readBooks } from "../../../src/run/book.ts";
import { decodeInputs } from "../../../src/run/decode.ts";
import { encodeBody } from "../../../src/simulate/mmdh/encode.ts";
import { pcap } from "../../support/captures.js";
import { certsheet, file } from "../../support/files.js";
import { judge, mmdh, tradingDay } from "../../support/mmdh.js";

/** "N b1 9740 50" is a New at bid level 1. */
const update = (...entries) => ({
  msgType: 53,
  securityCode: 1234,
  entries: entries.map((text) => {
    const [action, place = "b0", price = 0, aggregateQuantity = 0] = text.split(" ");
    const updateAction = { N: 0, C: 1, D: 2, X: 74 }[action];
    return {
      updateAction,
      side: "bo".indexOf(place[0]),
      priceLevel: place.slice(1),
      price: (price / 1000).toFixed(3),
      aggregateQuantity,
    };
  }),
});
const levels = (side, text) => text.split(", ").map((level, index) => `N ${side}${index + 1} ${level}`);
const capture = (messages, options) =>
  file("a.pcap", pcap(mmdh(({ connect }) => connect().logon(0).data(messages), options)));
const booksAfter = async (messages, at) => (await readBooks([capture(messages)], [{ security: 1234, at }]))[0];
const ladder = (side) => side.map(({ price, quantity }) => `${price.replace(".", "")} ${quantity}`).join(", ");

describe("the specification's worked examples", () => {
  const BIDS = "9730 700, 9720 350, 9710 150, 9700 250, 9690 100, 9680 150, 9670 50";
  const OFFERS = "9760 500, 9770 200, 9780 100, 9790 150";
  const messages = [
    update(...levels("b", `${BIDS}, 9660 200, 9650 100`), ...levels("o", "9760 500, 9770 300, 9780 100, 9790 150")),
    update("C o2 9770 200", "N o5 9850 300"),
    update("N b1 9740 50"),
    update("N b1 9750 250", "C b10 9660 150"),
    update("D b1 9750 250", "N b10 9650 100"),
    update("N o1 9750 300", "D o6 9850 300"),
    update("X"),
  ];
  test.each([
    [1, `${BIDS}, 9660 200, 9650 100`, `${OFFERS}, 9850 300`],
    [2, `9740 50, ${BIDS}, 9660 200, 9650 100`, `${OFFERS}, 9850 300`],
    [3, `9750 250, 9740 50, ${BIDS}, 9660 150`, `${OFFERS}, 9850 300`],
    [4, `9740 50, ${BIDS}, 9660 150, 9650 100`, `${OFFERS}, 9850 300`],
    [5, `9740 50, ${BIDS}, 9660 150, 9650 100`, `9750 300, ${OFFERS}`],
    [6, "", ""],
  ])("example %i", async (example, bids, offers) => {
    const books = await booksAfter(messages, example + 1);
    expect([ladder(books.bids), ladder(books.offers), books.warnings]).toEqual([bids, offers, []]);
  });

  test("explicit and implicit deletions in one message", async () => {
    const start = update(
      ...levels("b", "9800 700, 9790 350, 9780 150, 9760 250, 9750 100, 9730 400, 9720 200, 9710 300"),
    );
    const change = update(
      ...levels("b", "9860 450, 9850 550, 9840 650"),
      "D b7 9760",
      "D b7 9750",
      "D b7 9730",
      "D b7 9720",
    );
    expect(ladder((await booksAfter([start, change])).bids)).toBe(
      "9860 450, 9850 550, 9840 650, 9800 700, 9790 350, 9780 150",
    );
  });

  test("the broker queue", async () => {
    const items = "B2137 B4138 S1 B2141 B5123 S2 S0 S3 B3145"
      .split(" ")
      .map((each) => ({ type: each[0], item: each.slice(1) }));
    expect((await booksAfter([{ msgType: 54, securityCode: 1234, side: 2, items }])).brokers.offers).toEqual([
      { spread: 0, brokerIds: [2137, 4138] },
      { spread: 1, brokerIds: [2141, 5123] },
      { spread: 2, brokerIds: [] },
      { spread: 3, brokerIds: [3145] },
    ]);
  });
});

test.each(["N b3 9700 1", "N b0 9700 1", "C b2 9700 1", "D o1 9800", "C b1 9700 1", "N b2 9760 1"])(
  "%s cannot apply to a book of one bid, and says so",
  async (entry) => {
    expect((await booksAfter([update("N b1 9750 1"), update(entry)])).warnings).toEqual([
      expect.stringContaining("unreliable: security 1234"),
    ]);
  },
);

test("odd lots keep exact ids, best price first and then by time; a ticker keeps what a cancel leaves", async () => {
  const lot = (orderId, price) => ({
    msgType: 33,
    securityCode: 1234,
    orderId,
    price,
    quantity: 5,
    brokerId: 1,
    side: 0,
  });
  const ticker = {
    msgType: 52,
    securityCode: 1234,
    tickerId: 1,
    price: "1",
    aggregateQuantity: 1000,
    trdCancelFlag: "N",
  };
  const lots = [
    lot("18446744073709551615", "9"),
    lot("2", "10"),
    lot("3", "9"),
    lot("4", "11"),
    { ...lot("4"), msgType: 34 },
  ];
  const books = await booksAfter([...lots, ticker, { ...ticker, aggregateQuantity: 400, trdCancelFlag: "Y" }]);
  expect(books.oddLots.bids.map(({ orderId }) => orderId)).toEqual(["2", "18446744073709551615", "3"]);
  expect(books.tickers).toMatchObject([{ tickerId: 1, quantity: "400", cancelled: true }]);
});

test("a refresh replaces every book, and a restart that repeats messages applies each once", async () => {
  const after = async (recover) => {
    const frames = mmdh((script) => [
      script
        .connect()
        .logon(0)
        .data([update("N b1 9750 1"), update("N b2 9740 2")])
        .close(),
      recover(script.connect(), script),
    ]);
    return (await readBooks([file("a.pcap", pcap(frames))], [{ security: 1234 }]))[0];
  };
  expect(await after((link) => link.logon(101, { from: 2 }).refresh())).toMatchObject({ bids: [], warnings: [] });
  const repeated = await after((link) =>
    link.logon(0, { from: 1 }).server(update("N b2 9740 2"), 2).server(update("D b1 9750"), 3),
  );
  expect([ladder(repeated.bids), repeated.warnings]).toEqual(["9740 2", []]);
});

describe("decode", () => {
  async function decode(path) {
    const [messages, warnings] = [[], new Warnings()];
    await decodeInputs([path], undefined, { message: (message) => messages.push(message) }, warnings);
    return { data: messages.slice(3), messages, warnings: warnings.list() };
  }

  test.each(["before-2020-10", "since-2020-10"])(
    "gives back all 25 data messages of the edition %s",
    async (edition) => {
      const sent = [...tradingDay(edition).whole()];
      const { data, warnings } = await decode(capture(sent, { edition }));
      expect([new Set(data.map(({ msgType }) => msgType)).size, warnings]).toEqual([25, []]);
      expect(data.map((message) => encodeBody(message, edition))).toEqual(
        sent.map((message) => encodeBody(message, edition)),
      );
    },
  );

  test.each([
    [464, 394],
    [544, 444],
  ])(
    "finds the warrant fields of a %i-byte Security Definition at %i, also with ten underlyings",
    async (size, warrant) => {
      const body = Buffer.alloc(size + 80);
      for (const [at, value] of [
        [0, body.length],
        [2, 11],
        [warrant + 4, 6500],
        [size - 2, 10],
        [size, 700],
      ])
        body.writeUInt16LE(value, at);
      body.write("測試", 75, "utf16le");
      const [message] = (await decode(capture([body]))).data;
      expect(message).toMatchObject({
        strikePrice1: "6.500",
        securityNameGccs: "測試",
        underlyingSecurityCodes: [700, ...Array(9).fill(0)],
      });
    },
  );

  test("keeps 64-bit values exact, and gives the null value as null", async () => {
    const body = Buffer.from(`200051005348${"5342"}0000000000000080ffffffffffffff7f0100000000002000`, "hex");
    expect((await decode(capture([body]))).data).toMatchObject([
      { buyTurnover: null, sellTurnover: "9223372036854775807", buyPlusSellTurnover: "9007199254740993" },
    ]);
  });

  test("skips an unknown type and extra bytes, with a warning for each", async () => {
    const longer = Buffer.concat([encodeBody({ msgType: 40, securityCode: 5 }), Buffer.alloc(4)]).fill(16, 0, 1);
    const { data, warnings } = await decode(capture([Buffer.from("08006300ffffffff", "hex"), longer]));
    expect([data.map(({ securityCode }) => securityCode), warnings]).toEqual([
      [5],
      [expect.stringContaining("99 is of an unknown type"), expect.stringContaining("4 extra bytes")],
    ]);
  });

  test("never prints a key or a password", () => {
    const logon = encodeBody({ msgType: 1101, username: "FIRM01" })
      .fill("SECRET", 20, 148)
      .fill("SECRET", 149, 169)
      .fill("SECRET", 170);
    const path = file(
      "a.pcap",
      pcap(
        mmdh(({ connect }) =>
          connect()
            .server(encodeBody({ msgType: 1105 }).fill("SECRET", 4))
            .client(logon),
        ),
      ),
    );
    for (const format of [[], ["--json"], ["--csv"]]) {
      const { stdout } = certsheet(["decode", path, ...format]);
      expect(stdout).toContain("FIRM01");
      expect(stdout).not.toMatch(/SECRET|534543|U0VDUk/);
    }
  });

  test("filters by type, security, number and time, and keeps a formula as text in CSV", () => {
    const named = (securityCode) => ({
      msgType: 11,
      securityCode,
      securityShortName: "=1+1",
      previousClosingPrice: "-0.5",
    });
    const path = capture([named(1), named(2), { msgType: 40, securityCode: 2 }, named(2), named(2)]);
    const filters = [
      "--type",
      "11",
      "--security",
      "2",
      "--seq",
      "2-",
      "--from",
      "09:00+08:00",
      "--to",
      "2026-07-20T01:00:00.095Z",
    ];
    const { stdout } = certsheet([
      "decode",
      path,
      ...filters,
      "--csv",
      "--columns",
      "internalSeqNum,securityShortName,previousClosingPrice",
    ]);
    expect(stdout).toBe(
      "\ufeffinternalSeqNum,securityShortName,previousClosingPrice\n2,'=1+1,-0.500\n4,'=1+1,-0.500\n",
    );
  });
});

test("book prints a ladder, and names the securities that it has when asked for another", () => {
  const path = capture([update("N b1 9750 100", "N o1 9760 200")]);
  expect(certsheet(["book", path, "--security", "1234"]).stdout).toMatch(/100 {2}9.750 {2}\| {2}9.760 +200/);
  expect(certsheet(["book", path, "--security", "5"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("it has books for 1234"),
  });
  expect(certsheet(["book", path, "--security", "1234", "--at", "9"]).stderr).toContain(
    "no live message with InternalSeqNum 9",
  );
});

test("news is joined from its fragments, and the test book has the books that the setting names", async () => {
  const { tables, warnings } = await judge(
    mmdh(({ connect, day }) =>
      connect()
        .logon(0)
        .data([...day.whole()]),
    ),
    { set: ["securities=2800,9"] },
  );
  expect(tables.news[0]).toMatchObject({
    headline: "Test notice",
    text: "This notice comes\nin two fragments.",
    fragments: 2,
  });
  expect([...new Set(tables.books.map(({ security }) => security))]).toEqual([2800]);
  expect(warnings).toEqual([expect.stringMatching(/securities: 9$/)]);
});
