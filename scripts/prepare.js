// Makes a checkout ready to run: installs the locked dependencies if they are missing or stale, then builds.
// npm also runs it before it packs the checkout, links it, or installs it from a git URL.
import { spawnSync } from "node:child_process";
import { existsSync, lstatSync, mkdirSync, realpathSync, rmSync, statSync, unlinkSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

function run(command, output = 2) {
  // Standard output is npm's own, as in "npm pack --json".
  const { status } = spawnSync(command, { shell: true, stdio: ["ignore", output, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

// For "npm install -g GIT_URL", npm prepares a temporary clone with an inner install that inherits -g. That links the
// clone where the package is about to be unpacked, and the install would vanish with the clone. So the link gives way
// to the empty folder that it replaced. The dependencies are bundled, since npm would be unpacking them there meanwhile.
const { _PACOTE_NO_PREPARE_: inGitClone, npm_config_global_prefix: prefix } = process.env;
if (inGitClone && prefix) {
  const place = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules", "certsheet");
  if (existsSync(place) && lstatSync(place).isSymbolicLink() && realpathSync(place) === realpathSync(".")) {
    unlinkSync(place);
    mkdirSync(place);
  }
}

// npm hands its flags down to scripts, and those of "npm install -g" or "npm pack --dry-run" must not apply here.
const HERE = "--global=false --location=project --dry-run=false";

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const stale = changedAt("node_modules/.package-lock.json") + 5000 < changedAt("package-lock.json");
if (stale || !changedAt("node_modules/typescript"))
  run(`npm ci ${HERE} --include=dev --ignore-scripts --no-audit --no-fund`);

// Output of a deleted source must not be packed.
for (const made of ["dist", "schemas", "oclif.manifest.json"]) rmSync(made, { recursive: true, force: true });
run(`"${process.execPath}" node_modules/typescript/bin/tsc`);
const asc = `"${process.execPath}" node_modules/assemblyscript/bin/asc.js --config assembly/asconfig.json`;
run(`${asc} --target kernel assembly/index.ts`);
run(`${asc} --target sieve assembly/sieve/index.ts`);
await import("./bundle.js");
await import("./generate.js");
run(`"${process.execPath}" scripts/warm.js`, "ignore");
