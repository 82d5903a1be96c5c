import { UserError } from "../../base/errors.js";
import { type Millis, SECOND } from "../../base/time.js";
import type { RoutingTable } from "../../protocols/opra/routing/table.js";
import { loadTable } from "../../protocols/opra/routing/table-file.js";
import { MARK } from "../companions.js";
import { actOf } from "../faults.js";
import type { Production, Script } from "../simulator.js";
import type { OpraFlags } from "./flags.js";
import { type Lineup, lineupOf } from "./lineup.js";
import { MAPPING_LINE, OTHER_LINE, ROUTING_ACTS, type Scene, type Series } from "./routing-acts.js";
import { broadcast, expirationAfter, Stage } from "./stage.js";

const INTERVAL = 20 * SECOND;
const MAPPED = ["AAPL", "IWM", "QQQ", "SPY"];

/** A script with no timetable: Start of Day, then its acts one after another. */
export async function stageRouting(script: Script<OpraFlags>): Promise<[Production, Lineup]> {
  const { checklist, cues } = script;
  const tableIn = async (setting: string): Promise<RoutingTable | undefined> => {
    const name = checklist.settings.get(setting)?.value;
    return name === undefined ? undefined : loadTable(String(name));
  };
  const [regular, extended] = [await tableIn("table"), await tableIn("extendedTable")];
  const inTables = [regular, extended].flatMap((table) => table?.ranges.map(({ line }) => line) ?? []);
  const lineup = lineupOf(script, (few) => (regular ? inTables : [...few, OTHER_LINE]));
  const played = lineup.lines.map(({ line }) => line).filter((line) => line !== MAPPING_LINE);
  if (played.length < 2) throw new UserError("a routing test needs at least two lines");

  // A table's groups are of odd and even months, so the series expire in January and February.
  const year = Number((checklist.date ?? "2026").slice(0, 4));
  const series = (symbol: string, group: number): Series => ({
    symbol,
    expiration: expirationAfter(`${year + 2}-01`, group % 2),
    putCall: group < 2 ? "C" : "P",
    strike: "450.0",
  });
  const listed = MAPPED.flatMap((symbol) => [series(symbol, 0), series(symbol, 2)]).map(
    (each, index) => [each, played[index % played.length] as number] as const,
  );
  const beside = (line: number): number =>
    played.find((other) => other !== line && extended?.has(other) === extended?.has(line)) ?? line;
  const has = (fault: string): boolean => cues.some((cue) => cue.fault === fault);
  const file = listed.map(([each, line], index) =>
    fileRow(each, has("stale-file") && index === 0 ? beside(line) : line),
  );
  const nightly = { suffix: ".mapping.csv", text: `${MARK},,,,\n${file.join("")}` };

  const production: Production = {
    services: [],
    quickClock: true,
    attachments: cues.some(({ act }) => act === "nightly-file") ? { mappingFile: nightly } : undefined,
    async exchange(world) {
      const start = world.now();
      const stage = new Stage(lineup.lines, series("", 0).expiration, world.random);
      for (const line of stage.all.slice(has("no-control-messages") ? 1 : 0)) {
        line.publisher.startOfDay(start);
        line.state = "idle";
      }
      const sceneAt = (time: Millis): Scene => ({
        ...{ regular, extended, listed, series, beside, otherLine: regular?.otherLine ?? OTHER_LINE },
        send: (line, ...messages) => void stage.line(line)?.publisher.send(time, messages),
        trade(line, own) {
          const [common, bidSize] = [{ ...own, participant: "C" }, 1 + world.random.below(200)];
          const quote = { ...common, category: "k", bidPrice: "1.00", bidSize, offerPrice: "1.10", offerSize: bidSize };
          this.send(line, quote, { ...common, category: "a", type: "I", volume: 1, price: "1.05" });
        },
      });
      for (const [index, cue] of cues.entries()) {
        const time = start + (index + 1) * INTERVAL;
        stage.at(time, () => actOf(ROUTING_ACTS, cue).play(sceneAt(time), cue.fault));
        world.after(time - start, () => world.tell(`Step ${cue.step.id}: ${cue.step.title}`));
      }
      await broadcast(world, stage.play(start, start + (cues.length + 3) * INTERVAL), start);
    },
  };
  return [production, lineup];
}

/** Symbol, expiration block, reserved, strike price, line. */
function fileRow({ symbol, expiration, putCall, strike }: Series, line: number): string {
  const [year = "", month, day] = expiration.split("-");
  const code = String.fromCharCode(0x40 + Number(month) + (putCall === "P" ? 12 : 0));
  return `${symbol},${code}${day}${year.slice(2)},,${strike},${line}\n`;
}
