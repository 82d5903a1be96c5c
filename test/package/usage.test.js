import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Parser } from "@oclif/core";
import { describe, expect, test } from "vitest";
import { packaged, packagedNames } from "../../src/base/package.ts";
import { builtData } from "../../src/base/yaml/built.ts";
import { COMMANDS } from "../../src/commands/index.ts";
import { pcap } from "../support/captures.js";
import { certsheet, folder } from "../support/files.js";
import { between, day } from "../support/opra.js";

test("every file in src/commands is offered as a command", () => {
  const files = readdirSync(packaged("src/commands")).filter((name) => name !== "index.ts");
  expect(Object.keys(COMMANDS).map((id) => `${id}.ts`)).toEqual(files);
});

test.each(Object.entries(COMMANDS))("every example of %s parses", async (id, command) => {
  const { examples, flags, args, strict } = command;
  expect(examples.length).toBeGreaterThan(0);
  for (const example of examples) {
    const [, name, ...words] = /certsheet [^|>)]*/
      .exec(example)[0]
      .match(/"[^"]*"|'[^']*'|\S+/g)
      .map((word) => word.replace(/^["']|["']$/g, ""));
    expect(name).toBe(id);
    const parsed = await Parser.parse(words, { flags, args, strict });
    const checklist = parsed.args.checklist ?? parsed.flags.checklist;
    if (checklist && !checklist.endsWith(".yaml")) expect(packagedNames("checklists")).toContain(checklist);
  }
});

test.each([
  ["valdiate x", 'no command "valdiate"; did you mean "validate"?'],
  ["help sim", 'did you mean "simulate"?'],
  ["--verison", 'did you mean "--version"?'],
  ["--json list", 'the command comes before "--json"'],
  ["run hkex-mmdh a.pcap --stie=x.yaml", 'run has no flag "--stie"; did you mean "--site"?'],
  ["decode a.pcap -json", 'did you mean "--json"?'],
  ["list --zzzzz", "certsheet list --help lists its flags"],
  ["init stie", 'did you mean "site"?'],
  ["decode a.pcap --stream C", '--stream does not take "C"; choose from A, B'],
  ["run hkex-mmdh", "run needs INPUT. Captures (pcap"],
  ["completion", "completion needs SHELL. Choose from bash, zsh or fish.\nFor example: eval"],
  ["watch --follow logs hkex-mmdh", "--follow takes all the words after it"],
  ["fill book", "--template is needed\n--to is needed\nFor example: certsheet fill"],
  ["decode a.pcap --csv --json", "--csv does not go with --json"],
  ["decode a.pcap --columns frame", "--columns needs --csv"],
  ["book a.pcap --security abc", '--security takes an integer, not "abc"'],
  ["list all", '"all" is more than the command takes'],
  ["route TSLA M", '"M" is more than the command takes'],
  ["watch hkex-mmdh - --lines 1", "--lines is for a checklist with multicast lines"],
  ["show hkex-mmhd", 'did you mean "hkex-mmdh"?'],
])("certsheet %s says what was meant", (line, message) => {
  expect(certsheet(line.split(" "))).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

test("decode says when a column that was asked for is in no message", () => {
  const cwd = folder({ "day.pcap": pcap(between(day(), "09:00", "09:01")) });
  const { stderr } = certsheet(["decode", "day.pcap", "--csv", "--columns", "frame,tiem,symbol"], { cwd });
  expect(stderr).toBe('warning: no message that was printed has "tiem"; did you mean "time"?\n');
});

test.each(["--help", "list"])("%s loads the bundle, and no module beside it", (word) => {
  const cwd = folder({
    "hooks.mjs": `import { appendFileSync } from "node:fs";
      export const load = (url, context, next) => (appendFileSync("loaded", url + "\\n"), next(url, context));`,
    "spy.mjs": `import { appendFileSync } from "node:fs";
      import { createRequire, register } from "node:module";
      register("./hooks.mjs", import.meta.url);
      process.on("exit", () => appendFileSync("loaded", Object.keys(createRequire(import.meta.url).cache).join("\\n")));`,
  });
  const env = { NODE_OPTIONS: `--import=${pathToFileURL(join(cwd, "spy.mjs"))}` };
  expect(certsheet([word], { cwd, env }).status).toBe(0);
  const files = readFileSync(join(cwd, "loaded"), "utf8").match(/[^/\\\n]+\.[cm]?js$/gm);
  expect(new Set(files)).toEqual(new Set(["run.js", "launch.cjs", "certsheet.cjs"]));
});

test("a checklist that has changed since the build is not taken from the build", () => {
  const text = readFileSync(packaged("checklists/hkex-mmdh.yaml"), "utf8");
  expect(builtData(text)).toMatchObject({ id: "hkex-mmdh" });
  expect(builtData(text.replace("id: hkex-mmdh", "id: edited"))).toBeUndefined();
});

test("the package holds what certsheet reads, and its lock names no registry", () => {
  const { files } = JSON.parse(readFileSync(packaged("package.json"), "utf8"));
  expect(files).toEqual(expect.arrayContaining(["dist", "checklists", "templates", "schemas", "oclif.manifest.json"]));
  expect(readFileSync(packaged("package-lock.json"), "utf8")).not.toContain('"resolved"');
});

describe.each(["bash", "fish"])("completion in %s", (shell) => {
  const cwd = folder({
    script: certsheet(["completion", shell]).stdout,
    "day one.pcap": "",
    "data/x": "",
    "hk.yaml": "",
  });
  const ask = {
    // biome-ignore lint/suspicious/noTemplateCurlyInString: these are the shell's
    bash: 'read -ra COMP_WORDS <<<"$1."; COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _certsheet certsheet "${1##* }"; printf "%s\\n" "${COMPREPLY[@]}"',
    fish: "complete -C $argv[1]",
  }[shell];

  test.skipIf(spawnSync(shell, ["--version"]).error).each([
    ["va", ["validate"]],
    ["help va", ["validate"]],
    ["run --ov", ["--overwrite"]],
    ["run hk", ["hk.yaml", "hkex-mmdh"]],
    ["run --site x --json hke", ["hkex-mmdh"]],
    ["run hkex-mmdh hk", ["hk.yaml"]],
    ["run hkex-mmdh a.pcap day", ["day one.pcap"]],
    ["run hkex-mmdh --out da", ["data"]],
    ["run hkex-mmdh --role da", []],
    ["init si", ["site"]],
    ["init site --from nys", ["nyse-ccg-failure-recovery"]],
  ])("completes %s", (line, offers) => {
    const args = ["-c", `source ./script; ${ask}`, ...(shell === "bash" ? [shell] : []), `certsheet ${line}`];
    const { stdout, stderr } = spawnSync(shell, args, { cwd, encoding: "utf8" });
    const offered = stdout.split("\n").flatMap((each) => each.replace(/\/?(\t.*)?$/, "") || []);
    expect([offered.sort(), stderr]).toEqual([offers, ""]);
  });
});
