import { describe, expect, test } from "vitest";
import { parseEndpoint } from "../../src/net/address.ts";
import { Conversation } from "../../src/net/conversation.ts";
import { checksum } from "../../src/protocols/opra/block.ts";
import { prepare } from "../../src/run/prepare.ts";
import { checkOf, failed, judgeFrames, stepOf, verdicts } from "../support/judging.js";
import { at, day, judge, onLine, quote } from "../support/opra.js";
import { rehearse } from "../support/rehearsal.js";

describe.each(["opra-gth-failover-2026", "opra-failover-2020"])("%s", async (id) => {
  const { checklist } = await prepare({ checklist: id });

  test("passes on a rehearsal, and not if that stops before the end of the test", async () => {
    const { frames, result, judging } = await rehearse(id);
    expect(result).toMatchObject({ verdict: "pass", warnings: [] });
    const early = frames.filter(({ time }) => time < checklist.steps.at(-1).window.from);
    expect((await judgeFrames(id, early, judging)).steps.at(-1).verdict).toBe("not-observed");
  });
});

describe("a participant", () => {
  const MULTICAST = day();
  const [PRIMARY, BACKUP, DR] = ["192.0.2.21:62001", "192.0.2.22:62001", "198.51.100.21:62001"];

  function block(seq, letters, number = 0) {
    const bytes = Buffer.alloc(40);
    bytes.write("a55a040026", "hex");
    bytes.writeUInt32BE(seq, 8);
    bytes[12] = 1;
    bytes.write(letters, 23);
    bytes.writeUInt32BE(number, letters.endsWith("S") ? 35 : 31);
    bytes.writeUInt16BE(checksum(new DataView(bytes.buffer, bytes.byteOffset), 2, 38), 21);
    return bytes;
  }

  /** Each connection is [from, to, server, what it gets wrong]. It sends a block each minute. */
  function participant(...connections) {
    const frames = [];
    let seq = 0;
    connections.forEach(([from, to, server, fault], index) => {
      const tcp = new Conversation([parseEndpoint(`203.0.113.5:${41000 + index}`), parseEndpoint(server)], (frame) =>
        frames.push(frame),
      );
      const [start, end] = [at(from), at(to)];
      tcp.open(start);
      if (fault === "data first") tcp.send(start, 0, block(++seq, "CC "));
      for (const [question, answer] of [
        ["L", "M"],
        ["R", "S"],
      ].filter((pair) => pair[0] !== fault)) {
        tcp.send(start, 0, block(0, `CN${question}`));
        if (answer !== fault) tcp.send(start, 1, block(0, `ON${answer}`, seq));
      }
      tcp.send(start, 0, block(seq, "CHO"));
      if (fault === "skips") seq++;
      for (let time = start + 1000; time < end && fault !== "silent"; time += 60_000)
        tcp.send(time, 0, block(++seq, "CC "));
      if (to !== "11:00:20") tcp.reset(end, 1);
    });
    return frames;
  }
  const run = (frames) =>
    judge(
      [...MULTICAST, ...frames].sort((a, b) => a.time - b.time),
      { role: "participant" },
    );
  const usual = ({ network, backup, site, backupAt = BACKUP, siteAt = DR } = {}) =>
    participant(
      ["08:21", "08:47", PRIMARY],
      ["08:47:08", "09:42", PRIMARY, network],
      ["09:42:08", "10:24", backupAt, backup],
      ["10:27", "11:00:20", siteAt, site],
    );

  test("who resynchronises after each drop passes, and has a row for each connection", async () => {
    const result = await run(usual());
    expect([
      result.totals.pass,
      result.tables.inputLines.map(({ resynchronised, server }) => [resynchronised, server]),
    ]).toEqual([7, [PRIMARY, PRIMARY, BACKUP, DR].map((server) => ["yes", server])]);
  });

  test.each([
    ...["L", "M", "R", "S", "skips", "data first"].map((fault) => [{ network: fault }, "3", "resynchronises"]),
    [{ backup: "R" }, "6", "input-moves-to-backup"],
    [{ backupAt: PRIMARY }, "6", "input-moves-to-backup"],
    [{ site: "skips" }, "8", "input-moves-to-dr"],
    [{ siteAt: PRIMARY }, "8", "input-moves-to-dr"],
  ])("with %j fails step %s alone", async (faults, step, id) => {
    const result = await run(usual(faults));
    expect([failed(result), checkOf(result, step, id).verdict]).toEqual([[step], "fail"]);
  });

  test("whose line never comes back, or never sends, fails", async () => {
    expect(checkOf(await run(participant(["08:21", "08:47", PRIMARY])), 3, "input-returns").verdict).toBe("fail");
    expect(checkOf(await run(participant(["08:21", "11:00:20", PRIMARY, "silent"])), 5, "input-sends").verdict).toBe(
      "fail",
    );
  });

  test("whose DR gateway has another port is still followed", async () => {
    expect(stepOf(await run(usual({ siteAt: "198.51.100.21:63001" })), 8).verdict).toBe("pass");
  });

  test("with no input line in the capture, or an inquiry that the capture missed, is not observed", async () => {
    expect(verdicts(await run([]))).toMatchObject({ 2: "not-observed", 6: "not-observed", 8: "not-observed" });
    const frames = usual();
    const result = await run(
      frames.toSpliced(
        frames.findLastIndex(({ bytes }) => bytes.includes("CNR")),
        1,
      ),
    );
    expect([failed(result), stepOf(result, 8).verdict]).toEqual([[], "not-observed"]);
  });

  test("is judged as a subscriber unless the role says otherwise", async () => {
    expect(failed(await judge([...MULTICAST, ...usual({ backup: "R" })].sort((a, b) => a.time - b.time)))).toEqual([]);
  });
});

test("findings give halts, outages, loss, lag and ranges to request", async () => {
  const s = (seconds) => at("10:00") + seconds * 1000;
  const { tables } = await judge(
    onLine((line) => {
      line.delay.B = line.delay.A + 250;
      line.send(s(0), [quote({ type: "T" }), quote({ type: "T", participant: "X" })]);
      line.send(s(5), [quote({ type: "T" })], "A");
      line.send(s(6), [quote()], "");
      line.send(s(30), [quote()]);
    }),
  );
  expect(tables.halts).toMatchObject([
    { participant: "CBOE", quotes: 2, lines: "1" },
    { participant: "PHLX", quotes: 1 },
  ]);
  expect(tables.lines).toMatchObject([{ lostA: 1, lostB: 2, meanLag: 250, longestOutage: 25 }]);
  expect(tables.findings).toContainEqual({
    finding: "the streams are up to 250 ms apart, on line 1, with B the later",
  });
  expect(tables.findings.at(-1).finding).toBe("ranges to request: line 1: 5003");
});

test("no finding calls a stream the later when both come at once", async () => {
  const { tables } = await judge(
    onLine((line) => {
      line.delay.B = line.delay.A;
      for (const second of [0, 1, 2]) line.send(at("10:00") + second * 1000, [quote()]);
    }),
  );
  expect(tables.lines).toMatchObject([{ longestLag: 0 }]);
  expect(tables.findings).toEqual([]);
});
