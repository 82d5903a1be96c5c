import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { examine } from "../../src/doctor/doctor.ts";
import { readHost } from "../../src/doctor/host.ts";
import { decode, run } from "../../src/index.ts";
import { parseEndpoint } from "../../src/net/address.ts";
import { Conversation } from "../../src/net/conversation.ts";
import { udpFrame } from "../../src/net/frames.ts";
import { prepare } from "../../src/run/prepare.ts";
import { pcap } from "../support/captures.js";
import { file, folder } from "../support/files.js";

// Two protocols that nothing but the registry knows. A message is "TOY " and a word, in a datagram or a segment.
vi.mock("../../src/protocols/registry.ts", async (original) => {
  const { loadProtocol, PROTOCOL_IDS } = await original();
  const { placeOf } = await import("../../src/base/place.ts");
  const { isoTime } = await import("../../src/base/time.ts");
  const { parseEndpoint } = await import("../../src/net/address.ts");
  const receiver = ({ settings }, take) => {
    const read = (bytes, start, end, at) => {
      const [mark, word] = bytes.toString("latin1", start, end).split(" ");
      if (mark === settings.mark) take(word, at);
      return mark === settings.mark;
    };
    return {
      datagram: ({ frame, start, end }) => read(frame.bytes, start, end, frame),
      connection: () => ({
        data(_side, chunk) {
          this.claimed = read(chunk.bytes, chunk.start, chunk.end, chunk);
        },
        loss() {},
        end() {},
      }),
    };
  };
  const toy = {
    name: "TOY",
    events: {
      said: { about: "", noun: "word", fields: { word: { type: "text", about: "" } }, describe: ({ word }) => word },
    },
    settings: { mark: { type: "text", default: "TOY", about: "" } },
    tables: {},
    heartbeat: 5000,
    longestSilence: Infinity,
    observe: (context, sink) => ({
      ...receiver(context, (word, at) =>
        sink.event({ type: "said", time: at.time, fields: { word }, place: placeOf(at) }),
      ),
      finish: () => ({}),
    }),
    decode: (context, emit) =>
      receiver(context, (word, at) => emit({ file: at.file, frame: at.frame, time: isoTime(at), word })),
    columns: ["file", "frame", "time", "word"],
    describe: ({ word }) => `says ${word}`,
  };
  const added = { stream: toy, cast: { ...toy, groups: () => [parseEndpoint("233.252.0.1:7000")] } };
  return {
    PROTOCOL_IDS: [...PROTOCOL_IDS, ...Object.keys(added)],
    loadProtocol: async (id) => added[id] ?? loadProtocol(id),
  };
});

const START = Date.parse("2026-07-20T09:00:00Z");
const [CLIENT, SERVER, GROUP] = ["192.0.2.1:40000", "192.0.2.2:7000", "233.252.0.1:7000"].map(parseEndpoint);
const SAID = ["hello", "fine", "bye"].map((word, index) => [START + index * 1000, Buffer.from(`TOY ${word}`)]);

const FRAMES = {
  stream: [],
  cast: SAID.map(([time, payload]) => udpFrame({ time, source: SERVER, destination: GROUP, payload })),
};
const wire = new Conversation([CLIENT, SERVER], (frame) => FRAMES.stream.push(frame));
wire.open(START);
for (const [index, [time, bytes]] of SAID.entries()) wire.send(time, index % 2, bytes);

function checklist(protocol) {
  const path = folder({
    "layout.yaml":
      "{ format: 1, title: Toy, paper: letter, sheets: [{ name: Steps, rows: steps, columns: [{ header: Id, value: id, width: 9 }] }] }",
    "toy.yaml": `{ format: 1, id: toy, protocol: ${protocol}, zone: UTC, layout: layout.yaml,
      steps: [{ id: a, title: Bye, checks: [{ id: bye, expect: { event: said, word: bye } }] }] }`,
  });
  return join(path, "toy.yaml");
}

async function doctor(protocol, frames) {
  const host = { ...readHost(folder(), "any"), hasTcpdump: true, freeBytes: 1e12 };
  const diagnosis = await examine(
    await prepare({ checklist: checklist(protocol) }),
    [file("t.pcap", pcap(frames))],
    host,
  );
  const raised = diagnosis.findings.flatMap(({ level, id }) => (level === "note" ? [] : `${level} ${id}`));
  return { ...diagnosis, raised };
}

describe.each(["stream", "cast"])("a protocol that is only in the registry (%s)", (protocol) => {
  const capture = file("toy.pcap", pcap(FRAMES[protocol]));

  test("is judged and decoded, and its run has every report, with the evidence decoded", async () => {
    const out = join(folder(), "out");
    const { verdict, steps } = await run(checklist(protocol), capture, { out });
    expect([verdict, steps[0].checks[0].evidence[0].messages]).toEqual(["pass", ["says bye"]]);
    expect(readdirSync(out)).toEqual(expect.arrayContaining(["answer-sheet.xlsx", "report.html", "junit.xml"]));
    const words = [];
    for await (const { word } of decode(capture)) words.push(word);
    expect(words).toContain("hello");
  });

  test("is found by doctor, which says that it could not check the clock", async () => {
    const { raised, input, steps, capture } = await doctor(protocol, FRAMES[protocol]);
    expect(raised).toEqual(["unchecked clock"]);
    expect(input).toMatchObject({ protocols: ["TOY"], other: null });
    expect(steps[0].outlook).toBe("decidable");
    expect(capture.filter).toContain(protocol === "cast" ? "7000" : "tcp");
  });

  test("is missed by doctor in other traffic", async () => {
    const other = udpFrame({ time: START, source: SERVER, destination: GROUP, payload: Buffer.from("not ours") });
    expect((await doctor(protocol, [other])).raised).toEqual(["problem no-traffic"]);
  });
});

test("doctor finds one direction missing from such a protocol's connection", async () => {
  const fromClient = FRAMES.stream.filter(({ bytes }) => bytes.readUInt16BE(34) === CLIENT.port);
  expect((await doctor("stream", fromClient)).raised).toContain("problem one-sided");
});
