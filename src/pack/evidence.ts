import { describePlace, type Place } from "../base/place.js";
import { isoTime } from "../base/time.js";
import { Warnings } from "../base/warnings.js";
import { counted, printable } from "../base/words.js";
import type { Frame } from "../capture/frame.js";
import { readCaptures } from "../capture/merge.js";
import { SIMULATOR } from "../capture/pcapng.js";
import { interfaceBlock, packetBlock, sectionBlock } from "../capture/pcapng-writer.js";
import type { Result } from "../judge/result.js";
import { loadProtocol, type ProtocolId } from "../protocols/registry.js";
import { type Citation, citationsOf } from "./citations.js";
import { type Excerpt, FramePicker } from "./frames.js";
import type { PackedInput } from "./inputs.js";
import { eventLines, messageLine } from "./log-lines.js";

export const [FRAMES_FILE, LINES_FILE] = ["evidence.pcapng", "evidence.log"];
const OPT_COMMENT = 1;

export interface Exhibits {
  files: Map<string, Uint8Array | string>;
  frames: number;
  blanked: number;
  lines: number;
}

interface Source {
  name: string;
  cited: ReadonlyMap<number, Citation>;
}

/** The frames and log lines that the result cites, with their secrets blanked. */
export async function gatherEvidence(
  result: Result,
  inputs: readonly PackedInput[],
  warnings: Warnings,
): Promise<Exhibits> {
  const citations = citationsOf(result, warnings);
  const picked = new Map<string, { excerpt: Excerpt; why: Set<string> }>();
  const lines: string[] = [];
  // A run's inputs are read together, since a message may start in one rotated file and end in the next.
  for (const run of new Set(result.inputs.map((input) => input.run))) {
    const sources = new Map<string, Source>();
    for (const { input, name, path } of inputs)
      if (input.run === run && path) sources.set(path, { name, cited: citations.get(input) ?? new Map() });
    const found = await readCited(result.checklist.protocol, sources, warnings);
    const place = ({ file, frame }: Place): string => describePlace({ file: sources.get(file)?.name ?? file, frame });
    for (const excerpt of found.frames) {
      const why = excerpt.partOf
        ? [`part of a message in ${place(excerpt.partOf)}`]
        : (sources.get(excerpt.file)?.cited.get(excerpt.frame)?.by ?? []);
      // One capture may have been judged in several runs.
      picked.set(place(excerpt), { excerpt, why: new Set([...(picked.get(place(excerpt))?.why ?? []), ...why]) });
    }
    lines.push(...found.lines);
  }
  const frames = [...picked].map(([place, { excerpt, why }]) => ({
    excerpt,
    comment: `${place}: ${[...why].join(", ")}${excerpt.blanked ? "; blanked" : ""}`,
  }));
  const files: Exhibits["files"] = new Map();
  if (frames.length > 0) files.set(FRAMES_FILE, pcapngOf(frames, result.rehearsal));
  if (lines.length > 0) files.set(LINES_FILE, `${lines.join("\n")}\n`);
  const blanked = frames.filter(({ excerpt }) => excerpt.blanked).length;
  return { files, frames: frames.length, blanked, lines: lines.length };
}

async function readCited(
  protocol: string,
  sources: ReadonlyMap<string, Source>,
  warnings: Warnings,
): Promise<{ frames: Excerpt[]; lines: string[] }> {
  const picker = new FramePicker(protocol);
  const lines: { path: string; line: number; text: string | undefined }[] = [];
  const unseen = new Map([...sources].map(([path, { cited }]) => [path, new Set(cited.keys())]));
  const left = (): number => [...unseen.values()].reduce((sum, { size }) => sum + size, 0);
  if (left() === 0) return { frames: [], lines: [] };
  const logs = (await loadProtocol(protocol as ProtocolId)).logs?.();
  const frame = (each: Frame): void => {
    const citation = sources.get(each.file)?.cited.get(each.frame);
    const first = citation !== undefined && unseen.get(each.file)?.delete(each.frame) === true;
    if (!each.inLog) picker.take(each, first);
    else if (first || citation?.times.has(isoTime(each)))
      lines.push({ path: each.file, line: each.frame, text: messageLine(each) });
  };
  const pause = (): boolean => left() > 0 || picker.waiting || logs !== undefined;
  // The run has already given the warnings about these files.
  await readCaptures([...sources.keys()], { frame, logs, pause }, new Warnings());
  if (left() > 0) warnings.add(`${counted(left(), "cited frame or line", "cited frames or lines")} could not be found`);

  const events = lines.filter(({ text }) => text === undefined);
  for (const path of new Set(events.map((each) => each.path))) {
    const here = events.filter((each) => each.path === path);
    const texts = await eventLines(path, new Set(here.map(({ line }) => line)));
    for (const each of here) each.text = texts.get(each.line);
  }
  const worded = lines.map(({ path, line, text }) => {
    const { name, cited } = sources.get(path) as Source;
    const by = [...(cited.get(line)?.by ?? [])].join(", ");
    return printable(`${name} line ${line} (${by}): ${text}`).replaceAll("\n", "\\n");
  });
  return { frames: picker.finish(), lines: worded };
}

/** In time order. Frames of a rehearsal stay marked as simulated. */
function pcapngOf(frames: readonly { excerpt: Excerpt; comment: string }[], rehearsal: boolean): Buffer {
  const linkTypes = [...new Set(frames.map(({ excerpt }) => excerpt.linkType))];
  const packets = frames
    .toSorted(({ excerpt: a }, { excerpt: b }) => a.seconds - b.seconds || a.nanos - b.nanos || a.frame - b.frame)
    .map(({ excerpt, comment }) =>
      withComment(
        packetBlock(excerpt, excerpt.bytes, linkTypes.indexOf(excerpt.linkType), excerpt.wireLength),
        comment,
      ),
    );
  return Buffer.concat([
    sectionBlock(rehearsal ? SIMULATOR : "certsheet pack"),
    ...linkTypes.map(interfaceBlock),
    ...packets,
  ]);
}

/** Adds the option, and the end of the options, to a block that has none. */
function withComment(block: Buffer, comment: string): Buffer {
  const text = Buffer.from(printable(comment).slice(0, 2000));
  const options = block.length - 4;
  const bytes = Buffer.alloc(block.length + 8 + ((text.length + 3) & ~3));
  block.copy(bytes, 0, 0, options);
  bytes.writeUInt16LE(OPT_COMMENT, options);
  bytes.writeUInt16LE(text.length, options + 2);
  bytes.set(text, options + 4);
  for (const at of [4, bytes.length - 4]) bytes.writeUInt32LE(bytes.length, at);
  return bytes;
}
