import { createHash } from "node:crypto";
import {
  appendFileSync,
  closeSync,
  existsSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  truncateSync,
  writeFileSync,
  writeSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { digestsOf, sha256 } from "../../src/base/digest.ts";
import { Warnings } from "../../src/base/warnings.ts";
import { unzip, zip } from "../../src/base/zip.ts";
import { readCaptures } from "../../src/capture/merge.ts";
import { merge } from "../../src/merge/merge.ts";
import { pack } from "../../src/pack/pack.ts";
import { parseSums, renderSums } from "../../src/pack/sums.ts";
import { verify } from "../../src/pack/verify.ts";
import { writeFolder } from "../../src/report/folder.ts";
import { readResult } from "../../src/run/stored.ts";
import { pcapng, words } from "../support/captures.js";
import { certsheet, file, folder } from "../support/files.js";
import { fix, ID, quickfixLogs, TAGS } from "../support/fix.js";
import { mmdh } from "../support/mmdh.js";
import { capture, saveRun } from "../support/runs.js";

const frames = mmdh(({ connect }) => connect().logon(0).data());
const passing = (input, options) => saveRun("run", "hkex-mmdh", input, { only: ["1.1"], ...options });
async function packed(run, options) {
  const packing = await pack(run, { to: join(folder(), "pack.zip"), ...options });
  const files = unzip(readFileSync(packing.pack), "pack.zip");
  return { ...packing, files, text: (name) => Buffer.from(files.get(name)).toString() };
}

const input = capture(frames);
const run = await passing(input, { answers: file("mine.yaml", "1.1: { note: seen }") });
const good = await packed(run, { add: [file("filled.xlsx", "theirs")] });

test("a pack has the reports, the files as used, the inputs' sums and the evidence", () => {
  expect([...good.files.keys()].sort()).toEqual([
    ...["README.txt", "SHA256SUMS", "answer-sheet.xlsx", "as-used/answers.yaml", "as-used/checklist.yaml"],
    ...["as-used/include-1.yaml", "as-used/index.json", "as-used/layout.yaml", "evidence.pcapng", "filled.xlsx"],
    ...["inputs.sha256", "junit.xml", "report.html", "result.json"],
  ]);
  expect(good.text("as-used/checklist.yaml")).toBe(readFileSync("checklists/hkex-mmdh.yaml", "utf8"));
  expect(good.text("inputs.sha256")).toBe(
    `${createHash("sha256").update(readFileSync(input)).digest("hex")}  day.pcap\n`,
  );
  expect(good.text("README.txt")).toContain("covers part of the script");
});

test("the evidence reads as a capture, and names each frame's origin", async () => {
  const read = [];
  const frame = ({ bytes, start, end }) => read.push(Buffer.from(bytes.subarray(start, end)));
  await readCaptures([file("e.pcapng", good.files.get("evidence.pcapng"))], { frame }, new Warnings());
  const numbers = [...good.text("evidence.pcapng").matchAll(/day\.pcap frame (\d+): step 1\.1/g)].map(([, n]) => n);
  expect(read).toHaveLength(3);
  expect(read.slice(1)).toEqual(numbers.slice(1).map((number) => Buffer.from(frames[number - 1].bytes)));
  expect(good.evidence).toEqual({ frames: 3, blanked: 1, lines: 0 });
});

test.each(["utf8", "utf16le"])("log lines in %s come without their passwords", async (encoding) => {
  const script = fix(({ session }) => {
    const entry = session("ITM", 19101);
    entry.logon("9902=1 554=hunter2");
    entry.send(0, "D", "11=A 48=X 38=1");
    entry.fail();
    entry.logon("9902=1");
  });
  const logs = Object.entries(quickfixLogs(script)).map(([name, text]) => [
    name,
    Buffer.from(text.replace("by peer.", "by peer, password hunter2"), encoding),
  ]);
  const { text } = await packed(
    await saveRun("run", ID, folder(Object.fromEntries(logs)), { set: TAGS, only: ["1.1,1.2"] }),
  );
  expect(text("evidence.log")).toMatch(
    /line 1 \(step 1\.1\).*9902=1\|554=\*\*\*\|10=\*\*\*.*\(step 1\.2\).*reset by peer, \*\*\*\n/s,
  );
  expect(text("evidence.log")).not.toContain("hunter2");
});

describe("a handler's export", async () => {
  const text = "seq,price\n1,9.74\n";
  const traffic = mmdh(({ connect }) =>
    connect()
      .logon(0)
      .data([{ msgType: 40, securityCode: 700, nominalPrice: "9.740" }]),
  );
  const path = file("decoded.csv", text);
  const compared = await passing(capture(traffic), { handler: [path] });
  // The handler writes the next day's over it.
  writeFileSync(path, "seq,price\n1,9.75\n");

  test("is listed with the SHA-256 that it had when it was judged, also in a merged run", async () => {
    const { result, layout, used } = await merge([compared]);
    const book = folder();
    await writeFolder(book, result, layout, used);
    for (const each of [await packed(compared), await packed(book, { force: true })]) {
      expect(parseSums(each.text("inputs.sha256")).get("decoded.csv")).toBe(sha256(text));
      expect(each.text("README.txt")).toContain("decoded.csv: 17 bytes");
      expect((await verify(each.pack, [file("decoded.csv", text)])).intact).toBe(true);
      expect((await verify(each.pack, [path])).problems).toEqual([expect.stringContaining("SHA-256 differs")]);
    }
  });

  test("may be added only as it was judged", async () => {
    expect((await packed(compared, { add: [file("decoded.csv", text)] })).text("decoded.csv")).toBe(text);
    await expect(packed(compared, { add: [path] })).rejects.toThrow("is not the decoded.csv that was judged");
  });
});

describe("an input", () => {
  test("that moved is found under any name, or left out on request", async () => {
    const path = capture(frames);
    const own = await passing(path);
    renameSync(path, `${path}.old`);
    await expect(packed(own)).rejects.toThrow("say where it is with --input");
    expect((await packed(own, { input: [dirname(path)] })).evidence.frames).toBe(3);
    const without = await packed(own, { allowMissing: true });
    expect([without.evidence.frames, without.text("inputs.sha256")]).toEqual([0, good.text("inputs.sha256")]);
  });

  test("that grew, or changed in one byte, is refused", async () => {
    const path = capture(frames);
    const own = await passing(path);
    appendFileSync(path, "more");
    await expect(packed(own, { allowMissing: true })).rejects.toThrow("it has only grown");
    writeFileSync(path, readFileSync(input).fill(9, 50, 51));
    await expect(packed(own)).rejects.toThrow("its SHA-256 differs");
  });

  test("too large to hash during the run is known by its fingerprint, and hashed by pack", async () => {
    const filler = 260_000_000;
    const head = Buffer.concat([pcapng(frames), words(32, false, 0x7777, filler)]);
    const path = file("large.pcapng", head);
    truncateSync(path, head.length - 8 + filler);
    const own = await passing(path);
    expect((await readResult(own)).inputs).toMatchObject([{ sha256: null, fingerprint: expect.any(String) }]);
    const { inputs, warnings } = await packed(own);
    expect([inputs[0].sha256, warnings.join()]).toEqual([sha256(readFileSync(path)), expect.not.stringMatching(/SHA/)]);
    const handle = openSync(path, "r+");
    writeSync(handle, "x", 200_000_000);
    closeSync(handle);
    await expect(packed(own)).rejects.toThrow("its fingerprint differs");
  });

  test("keeps the fingerprint that stored runs know it by", async () => {
    const { fingerprint } = await digestsOf({ path: file("a", "abc and more"), bytes: 3 }, false);
    expect(fingerprint).toBe("6d12b0227fc960c9d00ea3f374de667d");
  });

  test("from a pipe is said to have no sum", () => {
    const { cwd } = certsheet(["run", "hkex-mmdh", "-", "--only", "1.1", "--out", "run"], {
      input: readFileSync(input),
    });
    expect(certsheet(["pack", "run/"], { cwd })).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("cannot be hashed"),
    });
    expect(existsSync(join(cwd, "run.zip"))).toBe(true);
  });
});

test("a run that has not passed, and a rehearsal, are packed only by force and say so", async () => {
  const rehearsal = await passing(input, { change: (result) => Object.assign(result, { rehearsal: true }) });
  for (const [own, words] of [
    [await saveRun("run", "hkex-mmdh", input), "has not passed"],
    [rehearsal, "is a rehearsal"],
  ]) {
    await expect(packed(own)).rejects.toThrow(words);
    const forced = await packed(own, { force: true });
    expect([forced.text("README.txt"), (await verify(forced.pack)).warnings[0]]).toEqual(
      Array(2).fill(expect.stringContaining(words)),
    );
  }
});

test("an existing zip is kept, and an edited sheet is noted", async () => {
  await expect(pack(run, { to: good.pack })).rejects.toThrow("exists already");
  const own = await passing(input);
  appendFileSync(join(own, "answer-sheet.xlsx"), "signed");
  expect((await packed(own)).warnings).toContain("answer-sheet.xlsx was edited after the run");
});

test("a merged run is packed from its own folder, with each step's frames from its own capture", async () => {
  const expiring = mmdh(({ connect }) => connect().logon(2));
  const runs = [await passing(input), await saveRun("next", "hkex-mmdh", capture(expiring, 1), { only: ["2.3"] })];
  const { result, layout, used } = await merge(runs);
  const book = folder();
  await writeFolder(book, result, layout, used);
  for (const each of runs) rmSync(each, { recursive: true });
  const { text, pack: path } = await packed(book, { force: true });
  const [monday, tuesday] = parseSums(text("inputs.sha256")).keys();
  for (const comment of [`${monday} frame 6: step 1.1`, `${tuesday} frame 6: step 2.3`])
    expect(text("evidence.pcapng")).toContain(comment);
  expect((await verify(path)).problems).toEqual([]);
});

describe("--verify", () => {
  const altered = (change) => {
    const files = new Map(good.files);
    change(files);
    return file("pack.zip", zip(files));
  };

  test("accepts a pack and its input, and not another capture", async () => {
    expect(await verify(good.pack, [dirname(input)])).toMatchObject({ intact: true, inputs: [{ path: input }] });
    expect((await verify(good.pack, [capture(frames, 1)])).problems).toEqual([
      expect.stringContaining("SHA-256 differs"),
    ]);
  });

  test.each([
    ["answer-sheet.xlsx has changed", (files) => files.set("answer-sheet.xlsx", Buffer.from("x"))],
    ["evidence.pcapng is missing", (files) => files.delete("evidence.pcapng")],
    ["extra.txt was added", (files) => files.set("extra.txt", Buffer.from("x"))],
    ["SHA256SUMS is unreadable", (files) => files.set("SHA256SUMS", Buffer.alloc(0))],
    [
      "result.json has changed",
      (files) => {
        files.set("result.json", Buffer.from(good.text("result.json").replace("seen", "other"))).delete("SHA256SUMS");
        files.set(
          "SHA256SUMS",
          Buffer.from(renderSums(new Map([...files].map(([name, bytes]) => [name, sha256(bytes)])))),
        );
      },
    ],
  ])("finds that %s", async (problem, change) => {
    expect(await verify(altered(change))).toMatchObject({ intact: false, problems: [problem] });
  });

  test("exits with 1 for a changed pack", () => {
    expect(certsheet(["pack", "--verify", altered((files) => files.delete("junit.xml"))]).status).toBe(1);
  });

  test("refuses what is no pack, and a zip that claims more than the limit", async () => {
    await expect(verify(input)).rejects.toThrow("it is no zip");
    const bomb = zip(new Map([["SHA256SUMS", Buffer.alloc(10)]]));
    bomb.writeUInt32LE(2 ** 31, bomb.lastIndexOf("PK\x01\x02") + 24);
    await expect(verify(file("bomb.zip", bomb))).rejects.toThrow("limit of 100.0 MB");
  });
});

test("sums escape a Windows path as sha256sum does", () => {
  const sums = new Map([["logs\\new.log", sha256("")]]);
  expect([renderSums(sums), parseSums(renderSums(sums))]).toEqual([`\\${sha256("")}  logs\\\\new.log\n`, sums]);
});
