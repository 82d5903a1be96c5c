import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { UserError } from "../../src/base/errors.ts";
import { Warnings } from "../../src/base/warnings.ts";
import { prepare } from "../../src/run/prepare.ts";
import { Session } from "../../src/run/session.ts";
import { companionsOf } from "../../src/simulate/companions.ts";
import { Rehearsal } from "../../src/simulate/rehearsal.ts";
import { folder } from "../support/files.js";
import { replay } from "../support/judging.js";

/** FUZZ=20 makes twenty times the runs, on every fault. FUZZ_SEED=7 makes other runs. */
export const DEPTH = Number(process.env.FUZZ ?? 1);
const seed = Number(process.env.FUZZ_SEED ?? 1);

/** Test options that leave time for the runs. A hang is what outlasts them. */
export const PATIENT = { timeout: 120_000 * DEPTH };

/** `check` must not throw for any value of `arbitrary`. */
export const holds = (runs, arbitrary, check) =>
  fc.assert(
    fc.asyncProperty(arbitrary, async (value) => void (await check(value))),
    { seed, numRuns: Math.ceil(runs * DEPTH), endOnFailure: DEPTH > 1 },
  );

/** Gives what `action` does, or undefined if it refuses its input. A silent refusal or any other error is a crash, and is thrown on. */
export async function unlessRefused(action) {
  try {
    return await action();
  } catch (error) {
    if (!(error instanceof UserError) || error.message === "") throw error;
  }
}

/** A rehearsal's frames, each with its `number`, and sessions that judge them or what is left of them. */
export async function recorded(checklist, options) {
  const rehearsal = await Rehearsal.of({ checklist, ...options });
  const frames = [];
  await rehearsal.play((frame) => frames.push({ ...frame, number: frames.length + 1 }));
  const { files, judging } = companionsOf(rehearsal, join(folder(), "rehearsal.pcapng"));
  for (const [path, text] of files) writeFileSync(path, text);
  const prepared = await prepare(judging);
  const open = () => new Session({ ...prepared, warnings: new Warnings() });
  const judge = (some) => {
    const session = open();
    replay(some, (frame) => session.traffic.frame(frame));
    return session.finish([]);
  };
  return { frames, open, judge };
}

/** The numbered frames that lie in none of the [first, last] spans. */
export const without = (frames, lost) =>
  frames.filter(({ number }) => !lost.some(([from, to]) => number >= from && number <= to));

/** Evenly spread, where fast-check's integers favour the ends. */
export const anyPlace = fc.noBias(fc.nat(2 ** 30));

const EDGES = [[0], [1], [0x7f], [0x80], [0xff], [0, 0], [0xff, 0xff], [0, 0, 0, 0], [0xff, 0xff, 0xff, 0xff]];

/** Bytes to write over others, for `overwritten`. */
export const byteEdits = fc.array(
  fc.tuple(
    anyPlace,
    fc.oneof(fc.constantFrom(...EDGES), fc.tuple(fc.nat(255)), fc.tuple(fc.integer({ min: 65, max: 122 }))),
  ),
  { minLength: 1, maxLength: 4 },
);

/** A copy with the edits made between `from` and `to`. */
export function overwritten(original, edits, from = 0, to = original.length) {
  const bytes = Buffer.from(original);
  if (to > from) for (const [place, values] of edits) Buffer.from(values).copy(bytes, from + (place % (to - from)));
  return bytes;
}

/** `text` with a few of its words replaced by, or followed by, one of `pieces` or another of its own. */
export function mistyped(text, pieces) {
  const words = text.split(/([\w.$-]+)/);
  const piece = fc.oneof(
    fc.constantFrom(...pieces),
    anyPlace.map((place) => words[place % words.length]),
  );
  return fc.array(fc.tuple(anyPlace, piece, fc.nat(3)), { minLength: 1, maxLength: 3 }).map((edits) => {
    const changed = [...words];
    for (const [place, typed, how] of edits) {
      const at = (place % (words.length >> 1)) * 2 + 1;
      if (how === 0) changed[at + 1] = typed;
      else changed[at] = typed;
    }
    return changed.join("");
  });
}
