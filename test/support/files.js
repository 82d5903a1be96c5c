import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";

const root = mkdtempSync(join(tmpdir(), "certsheet test "));
afterAll(() => rmSync(root, { recursive: true, force: true }));

/** A new folder that holds these files. Its path has a space in it. */
export function folder(files = {}) {
  const path = mkdtempSync(join(root, "case-"));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(path, name)), { recursive: true });
    writeFileSync(join(path, name), content);
  }
  return path;
}

export function file(name, content) {
  return join(folder({ [name]: content }), name);
}

export const CLI = fileURLToPath(new URL("../../bin/run.js", import.meta.url));

/** Runs the built command. */
export function certsheet(args, { cwd = folder(), input, env } = {}) {
  const options = {
    cwd,
    input,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
    env: { ...process.env, FORCE_COLOR: "0", ...env },
  };
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], options);
  return { status, stdout, stderr, cwd };
}
