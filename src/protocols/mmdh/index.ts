import { SECOND } from "../../base/time.js";
import type { Protocol } from "../protocol.js";
import { COLUMNS, DecodingStream, describeMessage } from "./decoder.js";
import { MmdhObserver, SETTINGS } from "./observer.js";
import { TABLES } from "./tables.js";
import { EVENTS } from "./vocabulary.js";

export const mmdh: Protocol = {
  name: "MMDH",
  events: EVENTS,
  settings: SETTINGS,
  tables: TABLES,
  heartbeat: 5 * SECOND,
  // Sessions lie hours apart, and TCP's own numbers show what a capture missed.
  longestSilence: Infinity,
  observe: (context, sink) => new MmdhObserver(context, sink),
  decode: ({ warnings }, emit, wants) => ({
    connection: (connection) => new DecodingStream(connection, warnings, emit, wants),
  }),
  columns: COLUMNS,
  describe: describeMessage,
};
