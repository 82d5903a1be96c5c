import { join } from "node:path";
import { writeFolder } from "../../src/report/folder.ts";
import { layoutFrom } from "../../src/report/workbook/layout.ts";
import { readAndHash } from "../../src/run/hashing.ts";
import { prepare } from "../../src/run/prepare.ts";
import { Session } from "../../src/run/session.ts";
import { pcap } from "./captures.js";
import { file, folder } from "./files.js";

let judged = Date.parse("2026-12-01T00:00:00Z");

/** A capture of these frames, so many days later. */
export const capture = (frames, days = 0, name = "day.pcap") =>
  file(name, pcap(frames.map(({ time, bytes }) => ({ time: time + days * 86_400_000, bytes }))));

/** A run's folder of this name, as `run` writes it. Each is judged later than the last. `change` alters its result. */
export async function saveRun(name, checklist, inputs, { change, ...options } = {}) {
  const prepared = await prepare({ checklist, ...options });
  const session = new Session(prepared);
  const paths = [inputs].flat();
  const result = session.finish(await readAndHash(paths, () => session.read(paths)));
  judged += 1000;
  result.judgedAt = new Date(judged).toISOString().replace("Z", "000000Z");
  change?.(result);
  const path = join(folder(), name);
  await writeFolder(path, result, layoutFrom(prepared.layoutFile, prepared.checklist.protocol.tables), prepared.used);
  return path;
}
