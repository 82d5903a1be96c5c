import type { RoutingTable } from "../../protocols/opra/routing/table.js";
import { type OpraAct, wholeNumber } from "./acts.js";
import type { OpraMessage } from "./encode.js";

export interface Series {
  symbol: string;
  expiration: string;
  putCall: string;
  strike: string;
}

/** What the acts of a routing test play on. */
export interface Scene {
  regular: RoutingTable | undefined;
  extended: RoutingTable | undefined;
  /** The series that are mapped at the start of the day, and their lines. */
  listed: readonly (readonly [Series, number])[];
  otherLine: number;
  /** A series of a symbol in one of a table's four groups of months. */
  series(symbol: string, group: number): Series;
  /** Nothing is sent on a line that is not played. */
  send(line: number, ...messages: OpraMessage[]): void;
  /** A quote and a trade. */
  trade(line: number, series: Series): void;
  /** Another played line of the same session. */
  beside(line: number): number;
}

export interface RoutingAct extends OpraAct {
  play(scene: Scene, fault: string | undefined): void;
}

/** Appendix B, part 4. */
export const MAPPING_LINE = 220;
export const OTHER_LINE = 4;

const INDEXES = ["DJX", "NDX", "RUT", "SPX", "VIX"];
const index = (symbol: string): OpraMessage => ({ category: "Y", participant: "C", symbol, indexValue: "2500.00" });
const NOTICE: OpraMessage = { category: "C", text: "THIS IS A REHEARSAL" };

function distribute(scene: Scene, table: RoutingTable | undefined, misroute: boolean): void {
  for (const { line, from } of table?.ranges ?? []) {
    const series = scene.series(from.symbol, from.group);
    scene.trade(line, series);
    if (misroute) scene.trade(scene.beside(line), series);
  }
}

function map(scene: Scene, series: Series, line: number, sentOn = line): void {
  for (const on of [sentOn, MAPPING_LINE]) scene.send(on, { category: "R", type: "A", ...series, mappedLine: line });
}

/** Scripts with no timetable, which test the line that each message is on. */
export const ROUTING_ACTS: Readonly<Record<string, RoutingAct>> = {
  "control-messages": {
    faults: { "no-control-messages": "one line has data but no control message" },
    values: { blockVersion: wholeNumber(5, 6) },
    play() {},
  },
  "distributed-series": {
    faults: { "misrouted-series": "series are also sent on another line" },
    play: (scene, fault) => distribute(scene, scene.regular, fault !== undefined),
  },
  "other-messages": {
    faults: {
      "misrouted-notice": "an administrative message is on another line",
      "misrouted-flex": "a symbol that starts with a digit is on another line",
    },
    play(scene, fault) {
      const { otherLine, regular } = scene;
      const lineUnder = (name: string): number => (fault === name ? scene.beside(otherLine) : otherLine);
      scene.send(lineUnder("misrouted-notice"), NOTICE);
      scene.trade(lineUnder("misrouted-flex"), scene.series("1SPY", 0));
      if (!regular) scene.send(otherLine, ...INDEXES.map(index));
    },
  },
  "index-messages": {
    faults: { "misrouted-index": "index values are on other lines than their symbols' calls" },
    play(scene, fault) {
      for (const symbol of INDEXES) {
        const line = scene.regular?.lineOf(symbol, 0) ?? scene.otherLine;
        scene.send(fault ? scene.beside(line) : line, index(symbol));
      }
    },
  },
  "extended-session": {
    faults: { "misrouted-series": "series are also sent on another extended line" },
    play(scene, fault) {
      const { extended } = scene;
      if (!extended) return;
      distribute(scene, extended, fault !== undefined);
      scene.send(extended.otherLine, NOTICE);
      scene.send(extended.lineOf("SPX", 0), index("SPX"));
    },
  },
  "series-mappings": {
    faults: { "misrouted-mapping": "a mapping is sent on another line than the one that it names" },
    play(scene, fault) {
      for (const [at, [series, line]] of scene.listed.entries())
        map(scene, series, line, fault && at === 0 ? scene.beside(line) : line);
    },
  },
  "mapped-traffic": {
    faults: { "misrouted-series": "a series added during the day is not on its mapped line" },
    play(scene, fault) {
      for (const [series, line] of scene.listed) scene.trade(line, series);
      const [added, line] = [scene.series("TSLA", 1), scene.listed[0]?.[1] ?? scene.otherLine];
      map(scene, added, line);
      scene.trade(fault ? scene.beside(line) : line, added);
    },
  },
  "added-series": {
    faults: { "unmapped-series": "a series has traffic and no mapping" },
    play(scene, fault) {
      const [added, line] = [scene.series("NVDA", 3), scene.listed.at(-1)?.[1] ?? scene.otherLine];
      if (!fault) map(scene, added, line);
      scene.trade(line, added);
    },
  },
  "nightly-file": {
    faults: { "stale-file": "the nightly file has a series on another line" },
    play() {},
  },
};
