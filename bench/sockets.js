import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { encodeBlock, encodeMessage } from "../dist/simulate/opra/encode.js";
import { Market } from "../dist/simulate/opra/market.js";
import { Random } from "../dist/simulate/random.js";
import { namespace, noNamespace } from "../test/support/namespace.js";
import { CLI, median, whole } from "./measure.js";

const SENDER = fileURLToPath(new URL("../test/support/send-datagrams.js", import.meta.url));

/** Starts a watch, and gives what it says it is watching, and a function that stops it and gives its result. */
async function watch(args, within = []) {
  const [program, ...rest] = [...within, process.execPath, CLI, "watch", ...args, "--json"];
  const child = spawn(program, rest, { stdio: ["ignore", "pipe", "inherit"] });
  const lines = [];
  createInterface({ input: child.stdout }).on("line", (line) => lines.push(JSON.parse(line)));
  const about = () => lines.find(({ text }) => text?.startsWith("watching"))?.text;
  while (!about() && child.exitCode === null) await sleep(50);
  const stop = async () => {
    child.kill("SIGINT");
    await once(child, "close");
    return lines.at(-1).result;
  };
  return { about: about(), stop };
}

/** Round trips of 100 bytes to an echo server on loopback, taking turns directly and through the tap. */
export async function tap(folder) {
  const echo = createServer({ noDelay: true }, (socket) => socket.on("error", () => {}).pipe(socket));
  await once(echo.listen(0, "127.0.0.1"), "listening");
  const { port } = echo.address();
  const { about, stop } = await watch(["hkex-mmdh", "--tap", `0=127.0.0.1:${port}`, "--out", join(folder, "tap")]);
  const sockets = [port, Number(/:(\d+) to/.exec(about)[1])].map((each) =>
    connect({ host: "127.0.0.1", port: each, noDelay: true }),
  );
  const times = [[], []];
  for (let round = 0; round < 2000; round++) {
    for (const [index, socket] of sockets.entries()) {
      const started = performance.now();
      socket.write(Buffer.alloc(100));
      await once(socket, "data");
      times[index].push(performance.now() - started);
    }
    await sleep(1);
  }
  for (const socket of sockets) socket.destroy();
  await stop();
  echo.close();
  const [direct, tapped] = times.map(median);
  return `a round trip takes ${tapped.toFixed(3)} ms, against ${direct.toFixed(3)} ms direct; it adds ${((tapped - direct) / 2).toFixed(3)} ms each way`;
}

/** Ten seconds of blocks on 24 lines and both streams, inside a network namespace. */
export async function multicast(folder, rate = 50_000) {
  if (noNamespace) return `skipped: ${noNamespace}`;
  const lines = Array.from({ length: 24 }, (_, at) => ({
    line: at + 1,
    a: `233.252.0.${at + 1}:${11001 + at}`,
    b: `233.252.0.${at + 129}:${11001 + at}`,
  }));
  const site = join(folder, "site.yaml");
  writeFileSync(site, JSON.stringify({ sources: { production: ["127.0.0.1"] }, lines }));
  const market = new Market(0, "2026-09-18", new Random(1));
  const held = Array.from({ length: 5 }, () => encodeMessage(market.message()));
  const datagrams = Array.from({ length: rate * 5 }, (_, index) => {
    const seq = 1000 + Math.floor(index / lines.length) * held.length;
    const hex = encodeBlock({ version: 6, seq, stamp: Date.now() + index / 25 }, held).toString("hex");
    const { a, b } = lines[index % lines.length];
    return [a, b].map((each) => ({ group: each.split(":")[0], port: Number(each.split(":")[1]), hex }));
  }).flat();
  const { within, close } = await namespace();
  const { stop } = await watch(
    ["opra-failover-2026", "--join", "lo", "--site", site, "--until", "1h", "--out", join(folder, "join")],
    within,
  );
  const sent = spawnSync(within[0], [...within.slice(1), process.execPath, SENDER, String(rate)], {
    input: JSON.stringify(datagrams),
  });
  await sleep(1000);
  const { inputs } = await stop();
  close();
  return `${whole(Number(sent.stdout))} datagrams a second; ${whole(datagrams.length - inputs[0].frames)} of ${whole(datagrams.length)} dropped`;
}
