import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { onTestFinished, vi } from "vitest";
import { CLI, certsheet, folder } from "./files.js";

export const eventually = (check) => vi.waitUntil(check, { timeout: 60_000, interval: 25 });

/** Starts `watch --json`. `within` is a command that runs it, such as nsenter. */
export function watching(args, { out = join(folder(), "out"), within = [], env } = {}) {
  const [program, ...rest] = [...within, process.execPath, CLI, "watch", ...args, "--out", out, "--json"];
  const child = spawn(program, rest, { env: { ...process.env, ...env } });
  const watch = { child, out, changes: [], stderr: "" };
  createInterface({ input: child.stdout }).on("line", (line) => watch.changes.push(JSON.parse(line)));
  child.stderr.on("data", (text) => (watch.stderr += text));
  child.stdin.on("error", () => {});
  onTestFinished(() => child.kill("SIGKILL"));
  const closed = once(child, "close");
  /** The first change whose JSON matches. */
  watch.sees = (pattern) => eventually(() => watch.changes.find((change) => pattern.test(JSON.stringify(change))));
  watch.ends = async (signal) => {
    if (signal) child.kill(signal);
    const [status] = await closed;
    return { status, result: watch.changes.find(({ type }) => type === "result")?.result };
  };
  return watch;
}

/** What `run` makes of a watch's recording. */
export function rerun({ out }, args) {
  const names = readdirSync(out).filter((name) => name.endsWith(".pcapng") || name === "logs");
  return JSON.parse(certsheet(["run", ...args, ...names.map((name) => join(out, name)), "--json"]).stdout);
}

/** All that two results must share if they judged the same traffic. */
export const findings = ({ steps }) =>
  steps.map(({ id, verdict, answer, checks }) => [id, verdict, answer, checks.map(({ observed }) => observed)]);
