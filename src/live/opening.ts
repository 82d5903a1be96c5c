import type { Warnings } from "../base/warnings.js";
import type { ByteSource } from "../capture/byte-source.js";
import { isKnownForeign } from "../capture/foreign.js";
import { decompressed, peek } from "../capture/open-bytes.js";
import { isPcap } from "../capture/pcap.js";
import { isPcapng } from "../capture/pcapng.js";
import { type LogFormat, openReader, type Reader } from "../capture/reader.js";
import type { Recorder } from "./recorder.js";

const FIRST_CHUNK = 1 << 16;
const MAGIC = 4;

/** Opens live bytes as a capture, or as a log. A log is copied as it is read, and evidence points into the copy. */
export async function openLive(
  stored: ByteSource,
  name: string,
  { recorder, warnings, logs }: { recorder: Recorder; warnings: Warnings; logs: LogFormat | undefined },
): Promise<Reader> {
  const { head, source } = await peek(await decompressed(stored), FIRST_CHUNK, MAGIC);
  if (!logs || head.length === 0 || isPcap(head) || isPcapng(head) || isKnownForeign(head))
    return openReader(source, name, warnings);
  const copy = recorder.copyOf(name.replace("standard input", "piped.log"), head);
  const read: ByteSource["read"] = async (into, offset) => {
    const length = await source.read(into, offset);
    copy.write(into.subarray(offset, offset + length));
    return length;
  };
  return openReader({ ...source, read }, copy.path, warnings, logs);
}
