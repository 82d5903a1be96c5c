import { SECOND } from "../../base/time.js";
import type { Protocol } from "../protocol.js";
import { COLUMNS, describeMessage, fixDecoder } from "./decoder.js";
import { fixLogs } from "./log-reader.js";
import { FixObserver } from "./observer.js";
import { SETTINGS } from "./settings.js";
import { EVENTS, TABLES } from "./vocabulary.js";

export const fix: Protocol = {
  name: "FIX",
  events: EVENTS,
  settings: SETTINGS,
  tables: TABLES,
  heartbeat: 30 * SECOND,
  longestSilence: Infinity,
  logs: fixLogs,
  observe: (context) => new FixObserver(context),
  decode: fixDecoder,
  columns: COLUMNS,
  describe: describeMessage,
};
