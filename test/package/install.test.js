import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { packaged } from "../../src/base/package.ts";
import { folder } from "../support/files.js";

const npm = (cwd, ...args) =>
  execFileSync("npm", [...args, "--offline", "--ignore-scripts", "--no-audit", "--cache", folder()], {
    cwd,
    encoding: "utf8",
    stdio: "pipe",
  });

/**
 * Packs a copy, since npm 10 runs "prepare" even with --ignore-scripts, and that would delete the dist that other tests
 * are running. Bundling the dependencies takes half a minute, so each that the package declares is linked instead.
 */
function install() {
  const { scripts, dependencies, bundleDependencies, ...manifest } = JSON.parse(readFileSync(packaged("package.json")));
  const [copy, prefix] = [folder(), folder()];
  for (const name of readdirSync(packaged("")).filter((each) => !/^(node_modules|\.git|certsheet-runs)$/.test(each)))
    cpSync(packaged(name), join(copy, name), { recursive: true });
  writeFileSync(join(copy, "package.json"), JSON.stringify(manifest));
  const tarball = npm(copy, "pack").trim();
  npm(copy, "install", "--global", "--prefix", prefix, `./${tarball}`);
  for (const name of Object.keys(dependencies)) {
    const link = join(prefix, "lib/node_modules/certsheet/node_modules", name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(packaged(`node_modules/${name}`), link);
  }
  return prefix;
}

test.skipIf(process.platform === "win32")("the packed package installs, and works from another folder", () => {
  const [prefix, cwd] = [install(), folder()];
  const outputOf = (program, args, from) => {
    const { status, stdout, stderr } = spawnSync(program, args, { cwd: from, encoding: "utf8" });
    expect(status, stderr).toBe(0);
    return stdout;
  };
  const certsheet = (line) => outputOf(join(prefix, "bin/certsheet"), line.split(" "), cwd);

  expect(existsSync(join(prefix, "lib/node_modules/certsheet/src"))).toBe(false);
  expect(certsheet("demo nyse-ccg-failure-recovery --out run")).toContain("24 passed");
  expect(readdirSync(join(cwd, "run"))).toContain("answer-sheet.xlsx");
  expect(certsheet("route TSLA --month M")).toBe("line 44\n");
  certsheet("init site");
  const [, schema] = /\$schema=(\S+)/.exec(readFileSync(join(cwd, "site.yaml"), "utf8"));
  expect(JSON.parse(readFileSync(new URL(schema))).title).toBe("certsheet site file");
  const script = 'console.log(Object.keys(await import("certsheet")).join())';
  expect(outputOf(process.execPath, ["--input-type=module", "-e", script], join(prefix, "lib"))).toContain(
    "decode,run",
  );
});
