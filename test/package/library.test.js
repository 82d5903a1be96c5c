import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { packaged } from "../../src/base/package.ts";
import { decode, MistakeError, run, UserError } from "../../src/index.ts";
import { pcap } from "../support/captures.js";
import { certsheet, file, folder } from "../support/files.js";
import { day } from "../support/opra.js";

const ID = "opra-failover-2026";
const DAY = pcap(day());
const capture = file("the day.pcap", DAY);

async function all(messages) {
  const taken = [];
  for await (const message of messages) taken.push(message);
  return taken;
}

test("the manual's example passes tsc and runs in another project", () => {
  const [, example] = /```ts\n(.*?)```/s.exec(readFileSync(packaged("docs/library.md"), "utf8"));
  const wrong = 'import { run } from "certsheet";\n// @ts-expect-error\n(await run("a", "b")).verdict === "passed";\n';
  const compilerOptions = { strict: true, module: "nodenext", target: "es2023", types: ["node"] };
  const cwd = folder({
    "package.json": '{ "type": "module" }',
    "tsconfig.json": JSON.stringify({ compilerOptions }),
    "example.ts": example,
    "wrong.ts": wrong,
  });
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(packaged(""), join(cwd, "node_modules/certsheet"), "junction");
  symlinkSync(packaged("node_modules/@types"), join(cwd, "node_modules/@types"), "junction");
  const node = (...args) => spawnSync(process.execPath, args, { cwd, encoding: "utf8" });
  expect(node(packaged("node_modules/typescript/bin/tsc"))).toMatchObject({ status: 0, stdout: "" });
  const { status, stdout, stderr } = node("example.js", capture);
  expect([status, stderr]).toEqual([0, ""]);
  expect(stdout).toMatch(/^step 7: pass\nstep 8: pass\nline \d+ was reset at 2026-07-25T.*, frame \d+\n/);
  expect(existsSync(join(cwd, "july/answer-sheet.xlsx"))).toBe(true);
});

describe("run", () => {
  test("gives the command's result, and writes the same files", async () => {
    const { stdout, cwd } = certsheet(["run", ID, capture, "--set", "tolerance=1m", "--out", "cli", "--json"]);
    const out = join(cwd, "library");
    const result = await run(ID, [capture], { set: { tolerance: "1m" }, out });
    expect(result).toEqual({ ...JSON.parse(stdout), judgedAt: result.judgedAt });
    expect(readdirSync(out)).toEqual(readdirSync(join(cwd, "cli")));
    await expect(run(ID, capture, { out })).rejects.toThrow(/already holds a run/);
  });

  test("rejects bad input with errors that a caller can tell apart", async () => {
    await expect(run(ID, "gone.pcap")).rejects.toBeInstanceOf(UserError);
    await expect(run(ID, [])).rejects.toThrow(/give the path/);
    const error = await run(ID, capture, { site: file("site.yaml", "frim: x\n") }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(MistakeError);
    expect(error.mistakes).toMatchObject([{ line: 1, hint: 'did you mean "firm"?' }]);
  });

  test.each([
    [{ stie: "site.yaml" }, 'no option "stie"; did you mean "site"?'],
    [{ set: ["tolerance=1m"] }, 'the option "set" takes an object of settings by name'],
    [{ date: new Date() }, 'the option "date" takes a string'],
    [{ section: 2 }, "this checklist has no sections"],
  ])("refuses %j, and never judges without it", async (options, message) => {
    await expect(run(ID, capture, options)).rejects.toMatchObject({
      name: "UserError",
      message: expect.stringContaining(message),
    });
  });

  test("takes one value where a list is usual", async () => {
    expect((await run(ID, capture, { only: "7-8" })).steps.map(({ id }) => id)).toEqual(["7", "8"]);
  });

  test("gives no verdict and writes nothing once aborted", async () => {
    const out = join(folder(), "out");
    await expect(run(ID, capture, { out, signal: AbortSignal.abort(new Error("enough")) })).rejects.toThrow("enough");
    expect(existsSync(out)).toBe(false);
  });
});

describe("decode", () => {
  test("gives what the command prints", async () => {
    const printed = certsheet(["decode", capture, "--line", "1", "--json"]).stdout.trim().split("\n");
    expect(printed.length).toBeGreaterThan(10);
    expect(await all(decode(capture, { line: "1" }))).toEqual(printed.map((line) => JSON.parse(line)));
  });

  test("warns of a capture cut short, but reads no further once the loop is left", async () => {
    const cut = file("cut.pcap", Buffer.concat([DAY, ...Array(3).fill(DAY.subarray(24))]).subarray(0, -5));
    const warnings = [];
    const options = { onWarning: (warning) => warnings.push(warning) };
    const messages = decode(cut, options);
    expect((await messages.next()).value).toMatchObject({ frame: 1 });
    await messages.return();
    expect(warnings.join()).not.toMatch(/ends inside/);
    await all(decode(cut, options));
    expect(warnings.join()).toMatch(/ends inside/);
  });

  test("takes a number as a filter, and refuses a misspelt one", async () => {
    expect(new Set((await all(decode(capture, { line: 2, type: "H/K" }))).map(({ line }) => line))).toEqual(
      new Set([2]),
    );
    await expect(all(decode(capture, { typ: "H/K" }))).rejects.toThrow('did you mean "type"?');
  });

  test("rejects an input that is not there", async () => {
    await expect(all(decode("gone.pcap"))).rejects.toBeInstanceOf(UserError);
  });
});
