// Makes a checkout ready to run: installs the locked dependencies if they are missing or stale, then compiles.
import { spawnSync } from "node:child_process";
import { rmSync, statSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

function run(command) {
  const { status } = spawnSync(command, { shell: true, stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const stale = changedAt("node_modules/.package-lock.json") + 5000 < changedAt("package-lock.json");
if (stale || !changedAt("node_modules/typescript")) run("npm ci --include=dev --ignore-scripts --no-audit --no-fund");

// oclif offers every file in dist/commands, so output of a deleted source must not stay.
rmSync("dist", { recursive: true, force: true });
run("npm exec --no -- tsc");
