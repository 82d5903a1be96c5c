import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { Script } from "node:vm";
import { expect, test } from "vitest";
import { packaged } from "../../src/base/package.ts";
import { builtData } from "../../src/base/yaml/built.ts";
import { YamlFile } from "../../src/base/yaml/yaml-file.ts";
import { COMMANDS } from "../../src/commands/index.ts";
import { certsheet, file } from "../support/files.js";

test("every file in src/commands is a command", () => {
  const names = readdirSync(packaged("src/commands")).map((name) => name.replace(".ts", ""));
  expect(Object.keys(COMMANDS)).toEqual(names.filter((name) => name !== "index").sort());
});

test("the bundle is ASCII, as its loader takes it to be", () => {
  const bytes = readFileSync(packaged("dist/bundle/certsheet.cjs"));
  expect(bytes.findIndex((byte) => byte > 127)).toBe(-1);
  expect(new Script(bytes.toString("latin1")).runInThisContext()).toBeTypeOf("function");
});

test("V8 accepts the bytecode, which it would not if the build had left its flags changed", () => {
  const script = `const read = require("node:fs").readFileSync, [, , path] = process.argv;
    const { cachedDataRejected } = new (require("node:vm").Script)(read(path, "latin1"), { cachedData: read(path + ".cache") });
    console.log(String(cachedDataRejected));`;
  const args = [file("load.cjs", script), packaged("dist/bundle/certsheet.cjs")];
  expect(spawnSync(process.execPath, args, { encoding: "utf8" }).stdout).toBe("false\n");
});

test("a command that stalls with nothing left to wait for is an error, and no pass", () => {
  const stall = file("stall.cjs", 'require("node:fs/promises").open = () => new Promise(() => {});');
  const env = { NODE_OPTIONS: `--require ${JSON.stringify(stall)}` };
  const { status, stderr } = certsheet(["run", "opra-failover-2026", stall], { env });
  expect(stderr).toMatch(/stopped before it had finished/);
  expect(status).toBe(2);
});

test.each([
  ["from the modules", { CERTSHEET_DEBUG: "1" }],
  ["when V8 refuses the bytecode", { NODE_OPTIONS: "--max-old-space-size=999" }],
])("a command gives the same %s", (_, env) => {
  const args = ["show", "opra-failover-2026", "--json"];
  expect(certsheet(args, { env })).toMatchObject({ status: 0, stdout: certsheet(args).stdout });
});

test("built-in YAML comes parsed from the build, unless it has been edited since", () => {
  const text = readFileSync(packaged("checklists/opra-failover-2026.yaml"), "utf8");
  const edited = `${text}\n# edited\n`;
  expect(builtData(edited)).toBeUndefined();
  expect(builtData(text)).toEqual(new YamlFile("edited.yaml", edited).data);
});
