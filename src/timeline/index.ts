import type { Vocabulary } from "../protocols/events.js";
import { FixRecorder } from "./fix.js";
import { MmdhRecorder } from "./mmdh.js";
import { OpraRecorder } from "./opra.js";
import type { Recorder } from "./recorder.js";

const RECORDERS: Readonly<Record<string, new (vocabulary: Vocabulary) => Recorder>> = {
  opra: OpraRecorder,
  mmdh: MmdhRecorder,
  fix: FixRecorder,
};

/** Undefined for a protocol that has no timeline. */
export function recorderFor(protocolId: string, vocabulary: Vocabulary): Recorder | undefined {
  const Class = RECORDERS[protocolId];
  return Class && new Class(vocabulary);
}
