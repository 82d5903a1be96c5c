import { describePlace, placeOf } from "../../../base/place.js";
import { isoTime, MINUTE, type Millis } from "../../../base/time.js";
import type { Warnings } from "../../../base/warnings.js";
import { counted } from "../../../base/words.js";
import {
  type Connection,
  type Ending,
  type Moment,
  momentOf,
  otherSide,
  portOf,
  type Side,
  type StreamHandler,
} from "../../../net/stream.js";
import type { Event, EventSink, Fields } from "../../events.js";
import type { Health, Row } from "../../protocol.js";
import { LAST_NUMBER, participantName } from "../codes.js";
import { TALLY_PERIOD } from "../kernel/layout.js";
import { answerIn, type InputBlock, InputStream } from "./stream.js";

/** An idle line carries Line Integrity, so one that is silent for this long may have gone with no FIN or RST. */
const LONGEST_SILENCE = 5 * MINUTE;

const END_UNSEEN = "the input does not show how the connection ended";

/** An input line over all its connections. It is named by the port that it was first seen on. */
interface InputLine {
  input: number;
  ports: Set<string>;
  links: InputLink[];
}

/** One connection of an input line. */
class InputLink extends InputStream {
  line: InputLine | undefined;
  ending: Ending | undefined;
  tally: Event | undefined;
  readonly row: Row = {
    blocks: 0,
    messages: 0,
    lastBlockAnswer: null,
    messageCountAnswer: null,
    firstBlock: null,
    lastBlock: null,
    resynchronised: null,
  };
  server = "";
  private client: Side = 0;
  private upAt: Moment | undefined;
  private heardAt: Moment | undefined;
  private facts: Fields = {};
  private readonly asked = new Set<string>();
  private readonly answers: Moment[] = [];
  private settled = false;
  private doubt: string | undefined;

  constructor(
    connection: Connection,
    private readonly lines: InputLines,
  ) {
    super(connection, lines.warnings);
  }

  end(ending: Ending): void {
    if (!this.line || this.ending) return;
    this.ending = ending;
    const doubt = ending.unsure && ending.how !== "reused" && ending.by === this.client ? END_UNSEEN : undefined;
    const by = ending.by === this.client && !doubt ? "participant" : "opra";
    Object.assign(this.row, { closedAt: isoTime(ending), closedBy: by === "opra" ? "OPRA" : by });
    this.emit("input-down", ending, { by, server: this.server }, doubt);
  }

  /** The input ended at `end`. */
  finish(end: Millis): void {
    const { ending, heardAt } = this;
    this.flush();
    if (ending) return;
    this.settle(undefined, undefined);
    if (heardAt && end - heardAt.time > LONGEST_SILENCE)
      this.emit("input-down", heardAt, { by: "opra", server: this.server }, END_UNSEEN);
  }

  flush(): void {
    if (this.tally) this.lines.sink.event(this.tally);
    this.tally = undefined;
  }

  protected unread(reason: string): void {
    if (!this.settled) this.doubt ??= reason;
  }

  protected block(side: Side, block: InputBlock, at: Moment): void {
    const { row } = this;
    const { kind, seq } = block;
    if (!this.line) this.begin(side, block, at);
    this.heardAt = momentOf(at);
    if (side !== this.client) {
      const question = { NM: "NL", NS: "NR" }[kind];
      if (question === undefined || !this.asked.has(question) || this.settled) return;
      row[kind === "NM" ? "lastBlockAnswer" : "messageCountAnswer"] = answerIn(block) ?? null;
      this.answers.push(momentOf(at));
    } else if (kind.startsWith("N")) {
      this.asked.add(kind);
    } else if (kind !== "HO") {
      this.settle(seq, at);
      Object.assign(row, {
        participant: participantName(block.participant),
        blocks: Number(row.blocks) + 1,
        messages: Number(row.messages) + block.messages,
      });
      row.firstBlock ??= seq;
      row.lastBlock = seq;
      if (this.tally && at.time - this.tally.time >= TALLY_PERIOD - (this.tally.time % TALLY_PERIOD)) this.flush();
      this.tally ??= {
        type: "input-data",
        time: at.time,
        fields: { input: this.line?.input },
        place: placeOf(at),
        count: 0,
      };
      Object.assign(this.tally, { count: Number(this.tally.count) + block.messages, until: at.time });
    }
  }

  private begin(side: Side, { participant }: InputBlock, at: Moment): void {
    const { ends, fromStart } = this.connection;
    this.client = fromStart ? 0 : participant === "O" ? otherSide(side) : side;
    this.server = ends[otherSide(this.client)];
    this.line = this.lines.lineFor(portOf(this.server));
    const { links, input } = this.line;
    const previous = links.at(-1);
    // A line has one connection at a time, so the one before has gone, though the input shows no end of it.
    // Its time away counts from when it was last heard.
    previous?.end({ ...momentOf(previous.heardAt ?? at), how: "reused", by: otherSide(previous.client), unsure: true });
    this.facts = {
      ...{ server: this.server, reconnection: previous !== undefined },
      sameAddress: previous?.server === this.server,
      newAddress: links.every(({ server }) => server !== this.server),
    };
    links.push(this);
    this.upAt = momentOf(at);
    if (!fromStart) this.doubt = "the input starts part-way through the connection";
    Object.assign(this.row, {
      input,
      server: this.server,
      openedAt: isoTime(this.connection.first),
      evidence: describePlace(at),
    });
    this.emit("input-up", at, this.facts);
  }

  /** Reports the resynchronisation, at the first data block or at the end of the input. */
  private settle(firstBlock: number | undefined, at: Moment | undefined): void {
    const { row, asked, upAt } = this;
    if (this.settled || !upAt) return;
    this.settled = true;
    const last = row.lastBlockAnswer as number | null;
    const next = last === LAST_NUMBER[6] ? 1 : Number(last) + 1;
    const lacking = (question: string, answer: string, value: unknown): string | false =>
      value === null && (asked.has(`N${question}`) ? `N/${question} had no N/${answer}` : `there was no N/${question}`);
    const missing = [lacking("L", "M", last), lacking("R", "S", row.messageCountAnswer)].filter(Boolean).join(" and ");
    const wrongBlock =
      firstBlock !== next ? `data resumed at block ${firstBlock}, where N/M's ${last} calls for ${next}` : "";
    const fault = firstBlock === undefined ? "no data followed" : missing ? `${missing} before data` : wrongBlock;
    const doubt = firstBlock === undefined ? "the input ends there" : fault ? this.doubt : undefined;
    row.resynchronised = doubt ? null : fault || "yes";
    const fields = { input: this.line?.input, ...this.facts, done: fault === "", fault, lastBlock: last };
    const related = [...this.answers, ...(at ? [at] : [])].map(placeOf);
    this.lines.sink.event({ type: "resync", time: upAt.time, fields, place: placeOf(upAt), related, doubt });
  }

  private emit(type: string, at: Moment, fields: Fields, doubt?: string): void {
    this.flush();
    this.lines.sink.event({
      type,
      time: at.time,
      fields: { input: this.line?.input, ...fields },
      place: placeOf(at),
      doubt,
    });
  }
}

/** A participant's TCP input lines. */
export class InputLines {
  private readonly lines: InputLine[] = [];
  private now: Millis = -Infinity;

  constructor(
    readonly sink: EventSink,
    readonly warnings: Warnings,
  ) {}

  connection(connection: Connection): StreamHandler {
    return new InputLink(connection, this);
  }

  /** Primary and backup share a port. One that is new while a line is down is taken as that line's at the DR site. */
  lineFor(port: string): InputLine {
    const known =
      this.lines.find(({ ports }) => ports.has(port)) ?? this.lines.find(({ links }) => links.at(-1)?.ending);
    const line = known ?? { input: Number(port), ports: new Set(), links: [] };
    if (!known) this.lines.push(line);
    line.ports.add(port);
    return line;
  }

  /** Returns the time before which every event has been sent. */
  advance(now: Millis): Millis {
    this.now = now;
    let settled = now;
    for (const link of this.lines.flatMap(({ links }) => links.slice(-2))) {
      if (link.tally && now - link.tally.time >= TALLY_PERIOD) link.flush();
      settled = Math.min(settled, link.tally?.time ?? now);
    }
    return settled;
  }

  health(): Health[] {
    return this.lines.map(({ input, links }) => {
      const { ending, server, row } = links.at(-1) as InputLink;
      const detail = `${server}, ${counted(Number(row.messages), "message")}`;
      return { subject: `input line ${input}`, up: !ending, trouble: ending && "down", detail };
    });
  }

  finish(): Row[] {
    const links = this.lines.flatMap((line) => line.links);
    for (const link of links) link.finish(this.now);
    return links.map(({ row }) => row);
  }
}
