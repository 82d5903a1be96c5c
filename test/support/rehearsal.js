import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { prepare } from "../../src/run/prepare.ts";
import { companionsOf } from "../../src/simulate/companions.ts";
import { faultsOf } from "../../src/simulate/faults.ts";
import { playLive } from "../../src/simulate/live.ts";
import { loadSimulator } from "../../src/simulate/registry.ts";
import { Rehearsal } from "../../src/simulate/rehearsal.ts";
import { folder } from "./files.js";
import { failed, failures, judgeFrames } from "./judging.js";

/**
 * Plays a checklist and judges it with the files written beside it. `options` are the flags of `simulate`. With
 * `live: true` it runs on free loopback ports, and `ready(services)` may start a client of the test's own.
 */
export async function rehearse(checklist, { speed, ready, tell, ...options } = {}) {
  const rehearsal = await Rehearsal.of({ checklist, ...options });
  const frames = [];
  const record = (frame) => frames.push(frame);
  await (options.live ? playLive(rehearsal, { record, speed, ready, tell, port: 0 }) : rehearsal.play(record));
  const { files, judging } = companionsOf(rehearsal, join(folder(), "rehearsal.pcapng"));
  for (const [path, text] of files) writeFileSync(path, text);
  return { frames, judging, result: await judgeFrames(checklist, frames, judging) };
}

/** The frames of a written rehearsal. */
export async function rehearsalFrames(checklist, options) {
  const frames = [];
  await (await Rehearsal.of({ checklist, ...options })).play((frame) => frames.push(frame));
  return frames;
}

export const unpassed = ({ steps }) =>
  steps
    .filter(({ verdict }) => verdict !== "pass" && verdict !== "not-applicable")
    .map(({ id, verdict, checks }) => `${id} ${verdict}: ${checks.find((each) => each.verdict === verdict)?.observed}`);

/**
 * Declares the tests that the clean rehearsal passes, that each fault fails its step and no other, and that every step
 * has a fault but those in `cannotFail`. `tried` narrows the faults that are played. Await it at the top of a test file.
 */
export async function proveRehearsal(id, { cannotFail = [], tried = () => true, ...options } = {}) {
  const { checklist } = await prepare({ checklist: id, ...options });
  const faults = faultsOf(await loadSimulator(checklist), checklist);
  describe(`the rehearsal of ${[id, ...Object.entries(options).flat()].join(" ")}`, () => {
    test("passes with no fault", async () => {
      const { result } = await rehearse(id, options);
      expect(unpassed(result)).toEqual([]);
      expect(result.verdict).toBe("pass");
    });

    test("has a fault for every step that can fail", () => {
      const without = checklist.steps.filter(({ id, applies }) => applies && !faults.some(({ step }) => step === id));
      expect(without.map(({ id }) => id)).toEqual(cannotFail);
    });

    test.each(faults.filter(tried))("with $name fails that step and no other", async ({ name, step }) => {
      const { result } = await rehearse(id, { ...options, fault: name });
      expect(failed(result), [...failures(result), ...unpassed(result)].join("\n")).toEqual([step]);
    });
  });
}
