import { MINUTE, SECOND } from "../../base/time.js";
import type { Protocol } from "../protocol.js";
import { COLUMNS, OpraDecoder } from "./decoder.js";
import { describeMessage } from "./describe.js";
import { OpraObserver } from "./observer.js";
import { SETTINGS } from "./settings.js";
import { EVENTS, TABLES } from "./vocabulary.js";

export const opra: Protocol = {
  name: "OPRA",
  events: EVENTS,
  settings: SETTINGS,
  tables: TABLES,
  heartbeat: 10 * SECOND,
  longestSilence: 5 * MINUTE,
  observe: (context, sink) => new OpraObserver(context, sink),
  decode: (context, emit) => new OpraDecoder(context, emit),
  columns: COLUMNS,
  describe: describeMessage,
};
