import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeWhole } from "../../src/base/files.ts";
import { checkFolder, writeFolder } from "../../src/report/folder.ts";
import { readRun } from "../../src/run/stored.ts";
import { pcap } from "../support/captures.js";
import { CLI, file, folder } from "../support/files.js";
import { mmdh } from "../support/mmdh.js";
import { capture, saveRun } from "../support/runs.js";

const frames = mmdh(({ connect }) => connect().logon(0).data());

test("when one file cannot be put in place, those before it are as they were", async () => {
  const path = folder({ a: "old", "c/in the way": "" });
  const files = new Map(["a", "b", "c"].map((name) => [join(path, name), "new"]));
  await expect(writeWhole(files)).rejects.toThrow(`cannot write ${join(path, "c")}`);
  expect([readdirSync(path), readFileSync(join(path, "a"), "utf8")]).toEqual([["a", "c"], "old"]);
});

test.each(["~$answer-sheet.xlsx", ".~lock.answer-sheet.xlsx#"])(
  "%s marks a sheet that must not be replaced",
  async (lock) => {
    await expect(checkFolder(folder({ "answer-sheet.xlsx": "", [lock]: "" }), true)).rejects.toThrow(
      "is open in Excel",
    );
  },
);

test("a run from a pipe is saved beside its folder if the sheet is opened meanwhile", async () => {
  const cwd = folder({ "out/answer-sheet.xlsx": "earlier" });
  const child = spawn(process.execPath, [CLI, "run", "hkex-mmdh", "-", "--out", "out", "--overwrite"], { cwd });
  const errors = child.stderr.toArray();
  child.stdout.resume();
  // More than a pipe holds, so the write ends only once the reading has begun.
  const filler = Array(2000).fill({ time: frames.at(-1).time, bytes: Buffer.alloc(1000) });
  await new Promise((done) => child.stdin.write(pcap([...frames, ...filler]), done));
  writeFileSync(join(cwd, "out", "~$answer-sheet.xlsx"), "");
  child.stdin.end();
  expect((await once(child, "close"))[0]).toBe(2);
  expect((await errors).join("")).toMatch(/is open in Excel.*saved in .*out-saved/s);
  expect(readFileSync(join(cwd, "out", "answer-sheet.xlsx"), "utf8")).toBe("earlier");
  expect((await readRun(join(cwd, "out-saved"))).result.steps[0].verdict).toBe("pass");
});

test("a replaced run leaves no draft or answers behind, and the user's own files stay", async () => {
  const change = (result) => Object.assign(result, { drafts: { "a.txt": "a", "b.txt": "b" } });
  const path = await saveRun("run", "hkex-mmdh", capture(frames), { change, answers: file("a.yaml", "1.1: pass") });
  writeFileSync(join(path, "b.txt"), "edited");
  const { result, used } = await readRun(await saveRun("next", "hkex-mmdh", capture(frames)));
  await writeFolder(path, result, { title: "Book", paper: "a4", sheets: [] }, used);
  expect(["a.txt", "b.txt", "as-used/answers.yaml"].map((name) => existsSync(join(path, name)))).toEqual([
    false,
    true,
    false,
  ]);
});
