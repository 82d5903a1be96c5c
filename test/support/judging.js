import { timestampOf } from "../../src/base/time.ts";
import { Frame } from "../../src/capture/frame.ts";
import { prepare } from "../../src/run/prepare.ts";
import { Session } from "../../src/run/session.ts";

/** Hands Ethernet frames to `take` as a reader would, overwriting each one's bytes afterwards. */
export function replay(frames, take, snap = Infinity) {
  const frame = new Frame("day.pcap");
  frame.bytes = Buffer.alloc(70_000);
  frame.view = new DataView(frame.bytes.buffer);
  for (const { time, bytes } of frames) {
    frame.bytes.set(bytes, 8);
    Object.assign(frame, timestampOf(time), { time, linkType: 1, wireLength: bytes.length, frame: frame.frame + 1 });
    [frame.start, frame.end] = [8, 8 + Math.min(bytes.length, snap)];
    take(frame);
    frame.bytes.fill(0xee, 0, frame.end);
  }
}

/** Judges frames with no file in between. `options` are those of `run`. */
export async function judgeFrames(checklist, frames, { snap, ...options } = {}) {
  const session = new Session(await prepare({ checklist, ...options }));
  replay(frames, (frame) => session.traffic.frame(frame), snap);
  return session.finish([]);
}

export const verdicts = (result) => Object.fromEntries(result.steps.map(({ id, verdict }) => [id, verdict]));
export const stepOf = (result, id) => result.steps.find((step) => step.id === String(id));
export const checkOf = (result, step, id) => stepOf(result, step).checks.find((check) => check.id === id);
export const failed = (result) => result.steps.filter(({ verdict }) => verdict === "fail").map(({ id }) => id);

/** What each failed check observed, which says more in a broken test than its step's id. */
export const failures = ({ steps }) =>
  steps.flatMap(({ id, checks }) =>
    checks.filter(({ verdict }) => verdict === "fail").map(({ observed }) => `${id} ${observed}`),
  );
