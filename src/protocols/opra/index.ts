import { MINUTE, SECOND } from "../../base/time.js";
import type { Protocol } from "../protocol.js";
import { COLUMNS, exhibit, OpraDecoder } from "./decoder.js";
import { describeMessage } from "./describe.js";
import { joinTables } from "./join-tables.js";
import { OpraObserver } from "./observer.js";
import { groupsOf } from "./plan.js";
import { type OpraSettings, SETTINGS } from "./settings.js";
import { EVENTS, TABLES } from "./vocabulary.js";

export const opra: Protocol = {
  name: "OPRA",
  events: EVENTS,
  settings: SETTINGS,
  tables: TABLES,
  heartbeat: 10 * SECOND,
  longestSilence: 5 * MINUTE,
  async load(settings) {
    const { table, seriesMapping, mappingFile } = settings as OpraSettings;
    if (table === undefined && !seriesMapping && mappingFile === undefined) return undefined;
    return (await import("./routing/router.js")).Router.load(settings as OpraSettings);
  },
  groups: ({ addresses, settings }) => groupsOf(addresses, settings as OpraSettings),
  joinTables,
  observe: (context, sink) => new OpraObserver(context, sink),
  decode: (context, emit) => new OpraDecoder(context, emit),
  columns: COLUMNS,
  exhibit,
  describe: describeMessage,
};
