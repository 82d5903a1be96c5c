import { dirname } from "node:path";
import { expect, test } from "vitest";
import { pcap } from "../support/captures.js";
import { file } from "../support/files.js";
import { mmdh } from "../support/mmdh.js";
import { at, onLine, quote } from "../support/opra.js";
import { book, filled, HEADER, run, sheet } from "./builders.js";

const BLANK = book(sheet([]));
const mapOf = (...sources) =>
  `format: 1\ncells:\n${sources.map((source, index) => `  Tests!A${index + 1}: { ${source} }\n`).join("")}`;
const session = (orderId) =>
  pcap(
    mmdh(({ connect }) =>
      connect()
        .logon(0)
        .data([{ msgType: 33, securityCode: 700, orderId, price: "9.740", quantity: 5 }])
        .idle(1),
    ),
  );
const input = (name, bytes) => ({ file: name, path: file(name, bytes), bytes: bytes.length });
const withInputs = (...inputs) => run({ 1: "pass" }, { inputs });
const BIG = "18446744073709551615";

test("cells take steps and the firm's details, beside tables that are found", async () => {
  const map =
    "format: 1\ntables: Tests\ncells:\n  \"'tests'!$F$1\": { firm: name }\n  Tests!C2: { step: 5.10, field: note }";
  const result = run({ 5.1: "fail", "5.10": { note: "ten" } }, { firm: { name: "A & B" } });
  const { cells } = await filled(book(sheet([HEADER, ["5.10"], ["5.1"]])), result, { map });
  expect(await cells("F1", "C2", "C3")).toEqual(["A & B", "ten", "Fail"]);
});

test("a message's prices and 64-bit values keep every digit", async () => {
  const map = mapOf("message: 1, field: OrderId", "message: 1, field: price", "message: 1, field: quantity");
  const { cells } = await filled(BLANK, withInputs(input("a.pcap", session(BIG))), { map });
  expect(await cells("A1", "A2", "A3")).toEqual([BIG, "9.740", 5]);
});

test("an OPRA message that came on both streams is one message", async () => {
  const bytes = pcap(onLine((line) => line.send(at("09:00"), [quote()])));
  const map = mapOf("message: 5000, where: { line: 1 }, field: offerPrice");
  expect(await (await filled(BLANK, withInputs(input("a.pcap", bytes)), { map })).cells("A1")).toEqual(["1.10"]);
});

test("a sequence number that two sessions share must be narrowed", async () => {
  const result = withInputs(input("a.pcap", session("1")), input("b.pcap", session("2")));
  const twice = {
    ...result,
    inputs: [
      input(
        "a.pcap",
        pcap(
          mmdh(({ connect }) => {
            for (const orderId of ["1", "2"])
              connect()
                .logon(0)
                .data([{ msgType: 33, securityCode: 700, orderId }])
                .close();
          }),
        ),
      ),
    ],
  };
  await expect(filled(BLANK, twice, { map: mapOf("message: 1, field: orderId") })).rejects.toThrow("several messages");
  const { cells } = await filled(BLANK, result, { map: mapOf("message: 1, field: orderId, input: b.pcap") });
  expect(await cells("A1")).toEqual(["2"]);
});

test("a book's level is written, and one past its depth is reported", async () => {
  const capture = input("a.pcap", session(BIG));
  const level = (number) => `book: 700, of: odd lots, side: bid, level: ${number}, field: price`;
  const { cells, report } = await filled(BLANK, withInputs(capture), { map: mapOf(level(1), level(2)) });
  expect(await cells("A1", "A2")).toEqual(["9.740", null]);
  expect(report.cells[1].reason).toBe("that side has 1 level");
});

test("a merged run is read from the captures that its steps come from, and its remarks name the run", async () => {
  const [old, again] = [input("a.pcap", session("7")), input("a.pcap", session("8"))];
  const result = withInputs({ ...old, run: "monday" }, { ...again, run: "friday" });
  result.runs = ["monday", "friday"].map((name) => ({ name, steps: [] }));
  Object.assign(result.steps[0], {
    run: "friday",
    otherAttempts: [{ run: "monday", verdict: "fail", replaced: true }],
  });
  const cell = async (binding) => (await (await filled(BLANK, result, { map: mapOf(binding) })).cells("A1"))[0];
  expect(await cell("message: 1, field: orderId")).toBe("8");
  expect(await cell("message: 1, field: orderId, input: monday")).toBe("7");
  expect(await cell(`step: ${result.steps[0].id}, field: remarks`)).toContain(
    "From run friday; replaces monday (fail).",
  );
});

test("a moved capture is found with --input, and one of another size is refused", async () => {
  const capture = input("a.pcap", session("7"));
  const map = mapOf("message: 1, field: orderId");
  const moved = withInputs({ ...capture, path: `${capture.path}.gone` });
  await expect(filled(BLANK, moved, { map })).rejects.toThrow("say where it is with --input");
  expect(await (await filled(BLANK, moved, { map, input: [dirname(capture.path)] })).cells("A1")).toEqual(["7"]);
  await expect(filled(BLANK, withInputs({ ...capture, bytes: 9 }), { map })).rejects.toThrow(
    "not the capture that was judged",
  );
});

test.each([
  [mapOf("step: 1, field: anser"), 'did you mean "answer"?'],
  [mapOf("step: 77, field: answer"), 'the run has no step "77"'],
  [mapOf("step: 1, field: answer, level: 2"), '"level" does not go with "step"'],
  [mapOf("firm: name").replace("Tests", "Test"), 'did you mean "Tests"?'],
  [mapOf("firm: name").replace("A1", "A0"), "is not a cell"],
  [mapOf("message: 1, field: prise"), 'did you mean "price"?'],
  [mapOf("message: 9, field: price"), "the input has no message 9"],
])("a mistake in a map is shown at its line: %#", async (map, message) => {
  const error = await filled(BLANK, withInputs(input("a.pcap", session("1"))), { map }).catch((thrown) => thrown);
  expect(error.message).toContain(message);
  expect(error.message).toContain("map.yaml:3:");
});
