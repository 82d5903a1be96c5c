import type { Millis } from "../base/time.js";
import type { Scalar, Value, ValueType } from "../base/values.js";
import type { Warnings } from "../base/warnings.js";
import type { SkimAbreast } from "../capture/abreast.js";
import type { Frame, RecordLayout } from "../capture/frame.js";
import type { LogFormat } from "../capture/reader.js";
import type { Records } from "../capture/records.js";
import type { Sieve } from "../capture/ring.js";
import type { Endpoint, Subnet } from "../net/address.js";
import type { Packet } from "../net/packet.js";
import type { Connection, Moment, StreamHandler } from "../net/stream.js";
import type { BlindSpot, Event, EventSink, Vocabulary } from "./events.js";

export interface SettingType {
  type: ValueType;
  about: string;
  /** As a user would type it. */
  default?: string;
}

export type Settings = Readonly<Record<string, Value | undefined>>;

/** The addresses in a site file, which replace a protocol's built-in ones. */
export interface Addresses {
  sources?: { production?: readonly Subnet[]; dr?: readonly Subnet[] };
  lines?: readonly LineAddresses[];
}

export const CHANNEL_KEYS = ["a", "b", "retransmitA", "retransmitB", "playbackA", "playbackB"] as const;
export type LineAddresses = { line: number } & Partial<Record<(typeof CHANNEL_KEYS)[number], Endpoint>>;

export interface Share {
  lines: number[];
  others: number[];
}

export interface Context {
  settings: Settings;
  addresses: Addresses;
  warnings: Warnings;
  /** What the protocol's `load` returned. */
  loaded?: unknown;
  /** The lines to judge, if other runs judge the rest. The observer adds those of the rest that it finds, or that are required. */
  share?: Share;
}

export type Row = Record<string, Scalar>;
/** Lists that back the verdicts, such as lines and gaps. They go into result.json and become sheets. */
export type Tables = Record<string, Row[]>;

export interface Health {
  /** "line 4", "connection 2". */
  subject: string;
  /** Whether it is connected, or being heard. */
  up: boolean;
  /** What is wrong, if anything is, in words that stay the same while it lasts. */
  trouble: string | undefined;
  detail: string;
}

/** Takes the traffic of one protocol. */
export interface Receiver {
  /** False leaves the datagram to be counted as other traffic. */
  datagram?(packet: Packet): boolean;
  /** Takes routine datagrams straight from a capture's records, with the same effect as `datagram`. */
  skim?(records: Records): void;
  /** The like, for inputs that run side by side. */
  skimAbreast?: SkimAbreast;
  /** The part of `skim` that another thread can do ahead of it, for one file at a time. */
  sieve?(layout: RecordLayout): Sieve | undefined;
  /** Every TCP connection is offered, and the handler tells by its content whether it is the protocol's. */
  connection?(connection: Connection): StreamHandler;
  /** What the protocol's own LogFormat found in a log. */
  record?(frame: Frame): void;
  /** Our own capture may have missed traffic in this stretch. */
  missed?(spot: BlindSpot): void;
  /** Our own capture was still running at this time, though nothing may have come. */
  listened?(time: Millis): void;
  /** Called about once a second of the input's time. TCP has delivered all that came before `settled`. */
  advance?(now: Millis, settled: Millis): void;
}

/** Keeps a protocol's state and sends events. */
export interface Observer extends Receiver {
  /** The input has ended with the frame `last`: settles what is open. */
  finish(last: Moment | undefined): Tables;
  /** For a protocol whose events can be told only in hindsight: sends all of them, as things stand, to a new judge. */
  review?(sink: EventSink, warnings: Warnings): Tables;
  /** While the input is still coming: what is open, and so keeps the checks around it from passing yet. */
  unsettled?(): BlindSpot[];
  /** While the input is still coming: the late events that `finish` would send now, of things past their time. */
  overdue?(): Event[];
  /** While the input is still coming: how each line or connection is doing. */
  health?(now: Millis): Health[];
}

/** A decoded message: `frame` and `time`, then the protocol's own keys. */
export interface Message {
  [key: string]: unknown;
  file: string;
  /** Undefined for a message from a log, which has `line` in its place. */
  frame?: number;
  time: string | null;
}

export interface Protocol {
  /** What people call it. */
  name: string;
  events: Vocabulary;
  settings: Readonly<Record<string, SettingType>>;
  /** The columns of each table that its observer returns. */
  tables: Readonly<Record<string, readonly string[]>>;
  /** The longest that a healthy feed is silent. An input that starts or ends this close to a window covers it. */
  heartbeat: Millis;
  /** A longer silence is taken as a hole in the input, unless a check says otherwise. */
  longestSilence: Millis;
  /** For a protocol that also comes as text logs. */
  logs?(): LogFormat;
  /** For a protocol that comes by multicast: the groups of the lines that are judged. */
  groups?(context: Context): Endpoint[];
  /** For a protocol whose lines can be shared out between runs: one run's tables from theirs. */
  joinTables?(shares: readonly Tables[]): Tables;
  /** Reads the files that its settings name, for one observer. */
  load?(settings: Settings): Promise<unknown>;
  observe(context: Context, sink: EventSink): Observer;
  /** Messages in a frame that `wants` refuses may be left out, to save decoding them. */
  decode(context: Context, emit: (message: Message) => void, wants?: (at: Moment) => boolean): Receiver;
  /** Every key that a decoded message may have, in order. */
  columns: readonly string[];
  /** The messages in a Place's payload, a line each. */
  exhibit?(payload: string): string[];
  /** A decoded message on one line, without its frame and time. */
  describe(message: Message): string;
}
