import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";

export const CLI = fileURLToPath(new URL("../bin/run.js", import.meta.url));
const REPORT_MEMORY = fileURLToPath(new URL("./report-memory.cjs", import.meta.url));

export const certsheet = (...args) => [process.execPath, "--require", REPORT_MEMORY, CLI, ...args];
export const installed = (program) => spawnSync("sh", ["-c", `command -v ${program}`]).status === 0;
export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
export const whole = (value) => Math.round(value).toLocaleString("en");

async function timed([program, ...args]) {
  const started = performance.now();
  const child = spawn(program, args, { stdio: ["ignore", "ignore", "pipe", "pipe"] });
  const [[status], errors, kilobytes] = await Promise.all([
    once(child, "close"),
    text(child.stderr),
    text(child.stdio[3]),
  ]);
  if (status === 2 || status === null) throw new Error(`${program} ${args.join(" ")}: ${errors}`);
  return { seconds: (performance.now() - started) / 1000, megabytes: (Number(kilobytes) * 1024) / 1e6 };
}

/** The median wall time and peak memory of each command. They take turns, after a round that warms the cache. */
export async function race(commands, rounds = 3) {
  const samples = commands.map(() => []);
  for (let round = 0; round <= rounds; round++)
    for (const [index, command] of commands.entries()) samples[index].push(await timed(command));
  return samples.map(([, ...kept]) => ({
    seconds: median(kept.map(({ seconds }) => seconds)),
    megabytes: Math.max(...kept.map(({ megabytes }) => megabytes)),
  }));
}
