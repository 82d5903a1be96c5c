import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Warnings } from "../../../src/base/warnings.ts";
import { declaredSettings, settingValues } from "../../../src/checklist/settings.ts";
import { Packet } from "../../../src/net/packet.ts";
import { opra } from "../../../src/protocols/opra/index.ts";
import { encodeBlock, encodeMessage } from "../../../src/simulate/opra/encode.ts";
import { replay } from "../../support/judging.js";
import { at, onLine, quote, trade, zero } from "../../support/opra.js";

const T = at("10:20");
const s = (seconds) => T + seconds * 1000;
const LAST = 4_294_967_295;

/** What the observer makes of `play`, after which the line idles for ten minutes. */
function observe(play, { idle = true, snap, version = 6 } = {}) {
  const frames = onLine(
    (line, datagrams) => {
      play(line, datagrams);
      if (idle) line.integrity(s(1000));
    },
    { version },
  );
  const [events, blind, warnings, packet] = [[], [], new Warnings(), new Packet()];
  const sink = { event: (event) => events.push(event), blind: (spot) => blind.push(spot), advance() {}, require() {} };
  const settings = { ...settingValues(declaredSettings(opra, [])), blockVersion: String(version) };
  const observer = opra.observe({ settings, addresses: {}, warnings }, sink);
  replay(frames, (frame) => packet.read(frame) && observer.datagram(packet), snap);
  const tables = observer.finish();
  events.sort((a, b) => a.time - b.time);
  const of = (type) => events.filter((event) => event.type === type).map(({ fields, doubt }) => ({ ...fields, doubt }));
  return { events, of, blind, tables, line: tables.lines[0], warnings: warnings.list() };
}

function failOver(line, time, options) {
  line.site = "dr";
  return [...line.reset(time, 1, 10, options), ...line.control(time + 5, "P")];
}

describe("A and B", () => {
  test("a block that one stream lacks is no gap, and each message counts once", () => {
    const seen = observe((line) =>
      ["AB", "A", "B", "AB"].map((streams, index) => line.send(s(index), [quote(), trade()], streams)),
    );
    expect(seen.of("gap")).toEqual([]);
    expect(seen.line).toMatchObject({ quotes: 4, trades: 4, lostA: 2, lostB: 2 });
  });

  test.each(["A", "B"])("stream %s may lag by a second, also across a reset", (slow) => {
    const seen = observe((line) => {
      line.delay[slow] = 1000;
      line.send(s(0), [quote()]);
      line.send(s(5), [quote({ strike: "1.0" })], slow);
      line.site = "dr";
      line.reset(s(5.1), 1, 1, { streams: slow });
      line.reset(s(5.1), 2, 9);
      line.control(s(5.2), "P", slow);
      line.send(s(5.3), [...line.owed.values()]);
    });
    expect(seen.of("gap")).toEqual([]);
    expect(seen.of("failover")).toMatchObject([{ seq: 1, announced: true, site: "dr" }]);
    expect(seen.of("zero-quotes")).toMatchObject([{ owed: 2, missing: 0 }]);
    const order = seen.events
      .filter(({ type }) => ["control", "zero-quote"].includes(type))
      .map(({ fields }) => fields.type ?? "0");
    expect(order.join("")).toBe("KKKKKKKKKKP0N");
  });

  test("a stream that misses the whole reset follows the other into the new numbers", () => {
    const seen = observe((line) => {
      line.send(s(0), [quote()]);
      line.site = "dr";
      line.reset(s(10), 1, 10, { streams: "B" });
      line.control(s(10), "P", "B");
      line.send(s(11), [zero()], "A");
    });
    expect([seen.of("gap"), seen.of("failover").length, seen.line.zeroQuotesReceived]).toEqual([[], 1, 1]);
  });

  test("frames captured twice change nothing", () => {
    const seen = observe((line, datagrams) => {
      line.send(s(0), [quote()]);
      failOver(line, s(10));
      line.send(s(11), [zero()]);
      datagrams.push(...datagrams.map((each) => ({ ...each, time: each.time + 20 })));
    });
    expect([seen.of("gap"), seen.of("failover").length, seen.line.quotes, seen.line.resets]).toEqual([[], 1, 1, 10]);
  });
});

describe("gaps", () => {
  const lose = (line, count = 7) => {
    line.send(s(0), [quote()]);
    const lost = line.send(s(1), Array(count).fill(quote()), "");
    line.send(s(2), [quote()]);
    return lost;
  };

  test("are filled by a retransmission that is blocked differently", () => {
    const seen = observe((line) => line.retransmit(s(9), lose(line), 3));
    expect(seen.of("gap")).toMatchObject([{ from: 5001, to: 5007, filled: true, filledBy: "retransmission" }]);
    expect(seen.line).toMatchObject({ quotes: 9, retransmitted: 7 });
  });

  test.each([1.5, 2.2])(
    "are filled by a retransmission at %s s, before the wait for the other stream is over",
    (seconds) => {
      expect(observe((line) => line.retransmit(s(seconds), lose(line))).of("gap")).toMatchObject([{ filled: true }]);
    },
  );

  test("that are partly filled name what is left to request", () => {
    const seen = observe((line) => line.retransmit(s(9), lose(line).slice(2, 6)));
    expect(seen.of("gap")).toMatchObject([
      { filled: false, missing: 3, request: "5001-5002 and 5007", requestWithOffset: null },
    ]);
  });

  test("after a reset to 1 also give the range with the offset", () => {
    const seen = observe((line) => {
      line.send(s(-20), [trade()]);
      failOver(line, s(-10));
      lose(line, 2);
    });
    expect(seen.of("gap")).toMatchObject([{ request: "13-14", requestWithOffset: "4294967308-4294967309" }]);
  });

  test("at the tail are shown by Line Integrity", () => {
    const seen = observe((line) => [line.send(s(0), [quote()]), line.send(s(1), [quote()], "")]);
    expect(seen.of("gap")).toMatchObject([{ from: 5001, to: 5001, filled: false }]);
  });

  test("come of a bad checksum on both streams but not on one, with a warning either way", () => {
    const spoiling = (copies) =>
      observe((line, datagrams) => {
        for (const second of [0, 1, 2]) line.send(s(second), [quote()]);
        for (const each of datagrams.slice(2, 2 + copies)) each.payload = Buffer.from(each.payload).fill(9, 40, 41);
      });
    expect(spoiling(1).of("gap")).toEqual([]);
    expect(spoiling(1).warnings).toEqual([
      expect.stringMatching(/frame 3: a block with a bad checksum on line 1, stream A/),
    ]);
    expect(spoiling(2).of("gap")).toMatchObject([{ from: 5001, filled: false }]);
  });

  test("do not come of an unknown category", () => {
    const seen = observe((line) => [
      line.send(s(0), [quote()]),
      line.send(s(1), [quote(), { category: "z" }, quote()]),
    ]);
    expect([seen.of("gap"), seen.warnings]).toEqual([[], [expect.stringContaining('unknown message category "z"')]]);
  });

  test("are in doubt if the input ends before a retransmission was due", () => {
    expect(observe(lose, { idle: false }).of("gap")[0].doubt).toMatch(/input ends/);
  });

  test("from a snap length are the capture's loss", () => {
    const seen = observe((line) => [line.integrity(s(0)), line.send(s(1), [quote(), quote()])], { snap: 96 });
    expect(seen.of("gap")[0].doubt).toMatch(/snap length/);
    expect(seen.warnings).toEqual([expect.stringContaining("tcpdump -s 0")]);
  });

  test("before a reset are not filled by the same numbers after it", () => {
    const seen = observe((line) => {
      line.next = 11;
      lose(line, 2);
      failOver(line, s(20));
      line.retransmit(s(30), line.send(s(21), [zero(), quote()]));
    });
    expect(seen.of("gap")).toMatchObject([{ from: 12, to: 13, filled: false }]);
  });

  test("after a reset are not filled by the same numbers from before it", () => {
    const seen = observe((line) => {
      line.next = 13;
      const old = line.send(s(-30), [quote(), quote()]);
      failOver(line, s(-10));
      lose(line, 2);
      line.retransmit(s(9), old);
    });
    expect(seen.of("gap")).toMatchObject([{ from: 13, to: 14, filled: false }]);
  });

  test("before a reset may be filled after it", () => {
    const seen = observe((line) => {
      const lost = lose(line);
      failOver(line, s(20));
      line.retransmit(s(30), lost);
    });
    expect(seen.of("gap")).toMatchObject([{ filled: true }]);
  });

  test("in version 5 are counted in blocks", () => {
    const seen = observe((line) => [lose(line), line.send(s(3), [quote(), quote()])], { version: 5 });
    expect(seen.of("gap")).toMatchObject([{ from: 5001, to: 5001 }]);
  });

  test("do not come of another subscriber's retransmission", () => {
    const seen = observe((line) => {
      line.send(s(0), [quote()]);
      line.retransmit(s(1), [{ seq: 900_000, stamp: s(1), messages: [encodeMessage(trade())] }]);
      line.send(s(2), [quote()]);
    });
    expect([seen.of("gap"), seen.line.quotes, seen.line.trades]).toEqual([[], 2, 0]);
  });
});

describe("resets", () => {
  test.each([false, true])("come ten times as one failover (all at 1: %s)", (alike) => {
    const seen = observe((line) => [line.send(s(0), [trade()]), failOver(line, s(10), { alike })]);
    expect([seen.of("failover").length, seen.line.resets, seen.of("gap")]).toEqual([1, 10, []]);
  });

  test("a rollover is neither a failover nor a gap, and quotes stay live through it", () => {
    const seen = observe((line) => {
      line.next = LAST - 1;
      line.send(s(0), [quote(), trade()]);
      line.send(s(1), [trade()]);
      failOver(line, s(20));
    });
    expect([seen.of("rollover").length, seen.of("failover").length, seen.of("gap"), seen.warnings]).toEqual([
      1,
      1,
      [],
      [],
    ]);
    expect(seen.of("zero-quotes")).toMatchObject([{ owed: 1, missing: 1 }]);
  });

  test("numbers lost just before a rollover are a gap", () => {
    const seen = observe((line) => {
      line.next = LAST - 100;
      line.send(s(0), [trade()]);
      line.send(s(1), Array(100).fill(trade()), "");
      line.send(s(2), [trade()]);
    });
    expect(seen.of("gap")).toMatchObject([{ from: LAST - 99, to: LAST, filled: false }]);
  });

  test("a reset from the other site is a failover even at the last number", () => {
    const seen = observe((line) => {
      line.next = LAST;
      line.send(s(0), [trade()]);
      failOver(line, s(10));
    });
    expect([seen.of("rollover").length, seen.of("failover").length]).toEqual([0, 1]);
  });

  test("resets that both streams lose are a failover with a gap, and their retransmission keeps its place", () => {
    const seen = observe((line) => {
      line.send(s(0), [quote()]);
      const lost = failOver(line, s(10), { streams: "" }).slice(0, 10);
      line.send(s(11), [zero()]);
      line.retransmit(s(40), lost);
    });
    expect(seen.of("failover")).toMatchObject([{ announced: false }]);
    expect(seen.of("gap")).toMatchObject([{ from: 1, to: 10, filled: true }]);
    expect(
      seen
        .of("control")
        .map(({ type }) => type)
        .join(""),
    ).toBe("KKKKKKKKKKPN");
  });

  test("a Start of Day begins new numbers and forgets the day before's quotes", () => {
    const seen = observe((line) => [
      line.send(s(0), [quote()]),
      line.startOfDay(s(10)),
      line.send(s(20), [trade()]),
      failOver(line, s(30)),
    ]);
    expect([seen.of("gap"), seen.of("failover").length]).toEqual([[], 1]);
    expect(seen.of("zero-quotes")).toMatchObject([{ owed: 0, doubt: undefined }]);
  });
});

describe("zero quotes", () => {
  const audit = (before, after) =>
    observe((line) => [line.send(s(0), before), failOver(line, s(10)), line.send(s(11), after)]).of("zero-quotes")[0];

  test("match a series across short and long quotes and any denominator", () => {
    const before = [quote(), quote({ category: "k", strike: "450.00000" }), quote({ category: "k", strike: "450" })];
    expect(audit(before, [zero({ strike: "450.000" })])).toMatchObject({ owed: 1, missing: 0 });
    const odd = (strike) => quote({ category: "k", strike });
    expect(
      audit([odd("0.0625"), odd("9000000")], [zero({ strike: "0.06250" }), zero({ strike: "9000000.0" })]),
    ).toMatchObject({ owed: 2, missing: 0 });
  });

  test.each([
    { participant: "X" },
    { symbol: "SPYG" },
    { symbol: "SPY 1" },
    { putCall: "P" },
    { expiration: "2027-09-18" },
    { strike: "450.001" },
  ])("do not clear a quote that differs in %o", (other) => {
    expect(audit([quote()], [zero(other)])).toMatchObject({
      owed: 1,
      missing: 1,
      standing: "SPY 2026-09-18 C 450 from CBOE",
    });
  });

  test("are not owed for a quote that was already zero", () => {
    expect(audit([quote(), zero()], [trade()])).toMatchObject({ owed: 0, missing: 0 });
  });

  test.each(["bidPrice", "bidSize", "offerPrice", "offerSize"])("are not zero if %s is not", (field) => {
    for (const category of ["k", "q"]) expect(audit([quote()], [zero({ category, [field]: 1 })]).missing).toBe(1);
  });

  test("must come before the pair quotes again", () => {
    expect(audit([quote()], [quote(), zero()]).standing).toMatch(/quoted again without one/);
  });

  test("cannot be judged if the input has no quote from before", () => {
    expect(observe((line) => failOver(line, s(0))).of("zero-quotes")[0].doubt).toMatch(/no quote from before/);
  });

  test("are in doubt where an unfilled gap may have cancelled the quote, and only there", () => {
    const withGap = (since) =>
      observe((line) => [
        line.send(s(0), [quote()]),
        line.send(s(1), [zero()], ""),
        line.send(s(2), [since]),
        failOver(line, s(10)),
      ]).of("zero-quotes");
    expect(withGap(trade())).toMatchObject([{ missing: 1, doubt: expect.stringContaining("unfilled gap") }]);
    expect(withGap(quote())).toMatchObject([{ missing: 1, doubt: undefined }]);
  });

  test("are counted over more series than the first table holds", () => {
    const strikes = Array.from({ length: 30_000 }, (_, index) => ({ strike: `${index + 1}.5`, category: "k" }));
    expect(audit(strikes.map(quote), strikes.slice(1).map(zero))).toMatchObject({
      owed: 30_000,
      standing: "SPY 2026-09-18 C 1.5 from CBOE",
    });
  });

  test("come out as a plain reading of the messages has it, whatever is lost, delayed and retransmitted", () => {
    const message = fc.record({
      participant: fc.constantFrom("C", "X"),
      strike: fc.constantFrom("1.0", "2.0"),
      live: fc.boolean(),
    });
    const block = fc.record({
      messages: fc.array(message, { minLength: 1, maxLength: 3 }),
      streams: fc.constantFrom("AB", "A", "B", "", ""),
      retransmitAfter: fc.constantFrom(0.3, 3, 6, 40, 90),
    });
    const blocks = fc.array(block, { maxLength: 8 });
    const agrees = fc.property(blocks, blocks, fc.nat(1000), fc.boolean(), (before, after, lag, alike) => {
      const pairs = (list) =>
        list.flatMap(({ messages }) => messages).map(({ participant, strike, live }) => [participant + strike, live]);
      const [last, first] = [new Map(pairs(before)), new Map(pairs(after).reverse())];
      const owed = [...last].filter(([, live]) => live).map(([pair]) => pair);
      const seen = observe((line) => {
        line.delay.B = lag;
        const send = (list, from) => {
          line.send(s(from), [trade()]);
          list.forEach(({ messages, streams, retransmitAfter }, index) => {
            const sent = line.send(
              s(from + 1 + index),
              messages.map(({ live, ...more }) => (live ? quote(more) : zero(more))),
              streams,
            );
            if (streams === "") line.retransmit(s(from + 1 + index + retransmitAfter), sent, 2);
          });
          line.send(s(from + 10), [trade()]);
        };
        send(before, 0);
        failOver(line, s(10.5), { alike });
        send(after, 11);
      });
      expect(seen.of("gap").filter(({ filled }) => !filled)).toEqual([]);
      expect(seen.of("zero-quotes")).toMatchObject([
        { owed: owed.length, missing: owed.filter((pair) => first.get(pair) !== false).length },
      ]);
    });
    fc.assert(agrees, { numRuns: 1500, seed: 3 });
  });
});

test("no sequence of blocks with sound checksums crashes the observer", () => {
  const body = fc.oneof(
    fc.constantFrom("C", "K", "N", "P").map((type) => encodeMessage({ category: "H", type })),
    fc.constantFrom(quote(), zero(), trade()).map((message) => encodeMessage(message)),
    fc.uint8Array({ minLength: 12, maxLength: 60 }),
  );
  const seq = fc.oneof(
    fc.nat(30),
    fc.nat(30).map((less) => LAST - less),
    fc.nat(),
  );
  const block = fc.record({
    seq,
    stamp: fc.nat(50),
    wait: fc.nat(3000),
    retransmitted: fc.boolean(),
    on: fc.nat(1),
    bodies: fc.array(body, { maxLength: 3 }),
  });
  const survives = fc.property(fc.array(block, { maxLength: 40 }), (blocks) => {
    const seen = observe((line, datagrams) => {
      line.integrity(s(0));
      let time = s(0);
      for (const { on, wait, stamp, bodies, ...header } of blocks) {
        time += wait;
        datagrams.push({
          ...datagrams[on],
          time,
          payload: encodeBlock({ ...header, version: 6, stamp: s(stamp) }, bodies),
        });
      }
    });
    expect(seen.of("gap")).toHaveLength(seen.of("gap-opened").length);
    for (const { type, fields } of seen.events) expect(opra.events[type].describe(fields)).not.toMatch(/undefined|NaN/);
  });
  fc.assert(survives, { numRuns: 1000, seed: 4 });
});
