import { UserError } from "../base/errors.js";
import { append } from "../base/lists.js";
import { describePlace, type Evidence, type Place } from "../base/place.js";
import { Warnings } from "../base/warnings.js";
import { findInputs } from "../capture/inputs.js";
import { readCaptures } from "../capture/merge.js";
import { declaredSettings, settingValues } from "../checklist/settings.js";
import type { Finding, Result } from "../judge/result.js";
import { overhearing } from "../protocols/listeners.js";
import type { Addresses, Message, Protocol, Receiver } from "../protocols/protocol.js";
import { Traffic } from "./traffic.js";

const MOST_IN_A_FRAME = 6;
const LONGEST_LINE = 600;
/** Of a pipe, the messages that come first are kept. */
const MOST_KEPT = 100_000;

/**
 * Gives evidence its decoded messages, for the protocols whose Places keep no payload. Which frames are evidence shows
 * only at the end, so files are read again, as far as the last such frame. A pipe is overheard instead.
 */
export class Exhibits {
  /** They hear nothing until `expect` has found a pipe. */
  readonly receivers: Receiver[] = [];
  private readonly lines = new Map<string, string[]>();
  private piped = false;
  private kept = 0;

  constructor(
    private readonly protocol: Protocol,
    private readonly addresses: Addresses = {},
  ) {
    if (protocol.exhibit) return;
    const decoder = this.decoder(() => this.kept < MOST_KEPT);
    this.receivers.push({
      datagram: (packet) => this.piped && this.kept < MOST_KEPT && (decoder.datagram?.(packet) ?? false),
      connection: (connection) => (this.piped && decoder.connection?.(connection)) || DEAF,
      record: (frame) => this.piped && decoder.record?.(frame),
    });
  }

  /** Call before the inputs are read. */
  async expect(paths: readonly string[]): Promise<void> {
    this.piped = (await findInputs(paths, new Warnings())).some(({ size }) => size === undefined);
  }

  /** Changes the result's evidence in place. */
  async addTo(result: Result): Promise<void> {
    if (this.protocol.exhibit) return;
    const files = new Set(result.inputs.map(({ file }) => file));
    const cited = result.steps
      .flatMap(({ checks }) => checks.flatMap((check): Finding[] => [check, ...(check.others ?? [])]))
      .flatMap(({ observed, evidence }) => evidence.map((each) => ({ observed, evidence: each })))
      .filter(({ evidence }) => files.has(evidence.file));
    try {
      if (!this.piped && cited.length > 0)
        await this.readAgain(
          [...files],
          cited.map(({ evidence }) => evidence),
        );
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      result.warnings.push(`the evidence is not shown decoded: ${error.message}`);
    }
    for (const { observed, evidence } of cited) {
      const lines = this.lines.get(describePlace(evidence));
      if (lines) evidence.messages = choose(lines, observed);
    }
  }

  private async readAgain(files: readonly string[], evidence: readonly Evidence[]): Promise<void> {
    const wanted = new Map<string, Set<number | undefined>>();
    for (const { file, frame, line } of evidence) wanted.set(file, (wanted.get(file) ?? new Set()).add(frame ?? line));
    const last = evidence.reduce((latest, { time = "" }) => Math.max(latest, Date.parse(time) + 1 || Infinity), 0);
    const unheard = new Warnings();
    const traffic = new Traffic([this.decoder(({ file, frame }) => wanted.get(file)?.has(frame) ?? false)], unheard);
    let now = 0;
    this.lines.clear();
    await readCaptures(
      files,
      {
        frame(frame) {
          now = frame.time;
          traffic.frame(frame);
        },
        logs: this.protocol.logs?.(),
        pause: () => !(now > last),
      },
      unheard,
    );
    traffic.finish();
  }

  private decoder(wants: (place: Pick<Place, "file" | "frame">) => boolean): Receiver {
    const { protocol, addresses } = this;
    const warnings = new Warnings();
    const keep = (message: Message): void => {
      const { file, frame, line } = message as Message & Evidence;
      if (!wants({ file, frame: Number(frame ?? line) })) return;
      const text = protocol.describe(message);
      this.kept++;
      append(
        this.lines,
        describePlace({ file, frame, line }),
        text.length > LONGEST_LINE ? `${text.slice(0, LONGEST_LINE)}…` : text,
      );
    };
    const settings = settingValues(declaredSettings(protocol, []));
    // A capacity test has millions of messages, and a few are wanted.
    const receiver = overhearing(protocol.decode({ settings, addresses, warnings }, keep, wants));
    return { ...receiver, record: (frame) => wants(frame) && receiver.record?.(frame) };
  }
}

const DEAF = { claimed: false, data() {}, loss() {}, end() {} };

/** Of a frame with many messages, those from the one whose number the finding gives. */
function choose(lines: readonly string[], observed: string): string[] {
  if (lines.length <= MOST_IN_A_FRAME) return [...lines];
  const number = /InternalSeqNum[ =](\d+)/i.exec(observed)?.[1];
  const named = lines.findIndex((line) => line.split(/\s+/)[2] === number);
  const from = Math.max(0, Math.min(named, lines.length - MOST_IN_A_FRAME));
  return [...lines.slice(from, from + MOST_IN_A_FRAME), `and ${lines.length - MOST_IN_A_FRAME} more in the frame`];
}
