import { describePlace, type Place, placeOf } from "../../../base/place.js";
import { millisOf } from "../../../base/time.js";
import type { EventSink } from "../../events.js";
import type { Row } from "../../protocol.js";
import type { Block } from "../block.js";
import { ADMINISTRATIVE, SERIES_MAPPING, UNDERLYING_VALUE } from "../codes.js";
import { SeriesKey } from "../series.js";
import { readMappingFile } from "./mapping-file.js";
import { SeriesTable } from "./series-table.js";
import { RULES } from "./vocabulary.js";

/** Appendix B, part 4. */
const MAPPING_LINE = 220;
const OTHER_LINE = 4;

/** A series' words: its line by the messages and by the file, the lines that its traffic came on, and its first frame. */
const [BY_MESSAGE, BY_FILE, SEEN_ON, ALSO_ON, FILE, FRAME, SECONDS, NANOS] = [0, 1, 2, 3, 4, 5, 6, 7];

const MOST_ROWS = 1000;

class Tally {
  checked = 0;
  wrong = 0;
  first: Place | undefined;
  readonly rows: (Row & { place: Place })[] = [];

  /** `describe` is called only for what is wrong. */
  add(right: boolean, place: () => Place, describe: () => Row): void {
    this.checked++;
    this.first ??= place();
    if (!right && this.wrong++ < MOST_ROWS) this.rows.push(Object.assign(describe(), { place: place() }));
  }
}

/** Holds traffic against the Series Mapping messages, and against the nightly file if there is one. */
export class MappingAudit {
  private readonly series = new SeriesTable(8);
  private readonly key = new SeriesKey();
  private readonly files: string[] = [];
  private readonly tallies = Object.fromEntries(RULES.map((rule) => [rule, new Tally()])) as Record<
    (typeof RULES)[number],
    Tally
  >;
  private readonly reported = new Set<string>();

  async load(path: string): Promise<void> {
    await readMappingFile(path, this.key, (line) => {
      const at = this.series.add(this.key);
      this.series.words[at + BY_FILE] = line;
    });
  }

  take(line: number, block: Block, at: number, category: number): void {
    const { key, series } = this;
    const { view } = block;
    const initial = category === ADMINISTRATIVE ? 0 : view.getUint8(at + 12);
    if (category === ADMINISTRATIVE || category === UNDERLYING_VALUE || (initial >= 0x30 && initial <= 0x39)) {
      const what =
        category === ADMINISTRATIVE
          ? "an administrative message"
          : category === UNDERLYING_VALUE
            ? "an index message"
            : "a symbol that starts with a digit";
      this.once("other", `${what} ${line}`, line === OTHER_LINE, block, () => ({ what, line, expected: OTHER_LINE }));
      return;
    }
    key.read(view, at, category);
    const slot = series.add(key);
    const { words } = series;
    if (category === SERIES_MAPPING) {
      const mapped = view.getUint16(at + 25);
      const earlier = words[slot + BY_MESSAGE] || mapped;
      const right = earlier === mapped && (line === mapped || line === MAPPING_LINE);
      const describe = (): Row => ({
        what: `the mapping of ${key.describe()} to line ${mapped}`,
        line,
        expected: earlier,
      });
      if (!right) this.once("announced", `${key.describe()} ${line}`, false, block, describe);
      else if (!words[slot + BY_MESSAGE]) this.tallies.announced.add(true, () => placeOf(block), describe);
      words[slot + BY_MESSAGE] = earlier;
      if (!words[slot + FRAME]) this.mark(slot, block);
    } else if (words[slot + SEEN_ON] !== line && words[slot + ALSO_ON] === 0) {
      const stray = words[slot + SEEN_ON] !== 0;
      words[slot + (stray ? ALSO_ON : SEEN_ON)] = line;
      if (!stray || line !== (words[slot + BY_MESSAGE] || words[slot + BY_FILE])) this.mark(slot, block);
    }
  }

  /** `fromStart` says whether a line's Start of Day is in the input, and with it all the mappings sent on that line. `unsure` says why finding nothing wrong would prove nothing. */
  finish(sink: EventSink, fromStart: (line: number) => boolean, unsure: string | undefined): Row[] {
    const { series, key, tallies } = this;
    const { words } = series;
    series.forEach(key, (at) => {
      const [byMessage = 0, byFile = 0, seenOn = 0, alsoOn = 0, file = 0, frame = 0, seconds = 0, nanos = 0] =
        words.subarray(at, at + 8);
      const place = (): Place => ({ file: this.files[file] ?? "", frame: frame >>> 0, seconds: seconds >>> 0, nanos });
      const hold = (tally: Tally, line: number, expected: number): void =>
        tally.add(line === expected, place, () => ({ what: key.describe(), line, expected: expected || null }));
      const strayFrom = (expected: number): number => (seenOn === expected && alsoOn ? alsoOn : seenOn);
      if (seenOn && byMessage) hold(tallies["by-message"], strayFrom(byMessage), byMessage);
      if (seenOn && byFile) hold(tallies["by-file"], strayFrom(byFile), byFile);
      if (byMessage && byFile) hold(tallies["file-agrees"], byMessage, byFile);
      if (seenOn && fromStart(seenOn)) hold(tallies.unmapped, seenOn, byMessage && seenOn);
    });
    return RULES.flatMap((rule) => {
      const { checked, wrong, first, rows } = tallies[rule];
      const place = rows[0]?.place ?? first;
      if (!place) return [];
      const examples = rows
        .slice(0, 5)
        .map(
          ({ what, line, expected }) =>
            `${what} on line ${line}${expected ? `, not ${expected}` : ", with no mapping"}`,
        );
      sink.event({
        type: "mapping",
        time: millisOf(place),
        fields: { rule, checked, wrong, examples: examples.join("; ") },
        place,
        doubt: wrong > 0 ? undefined : unsure,
      });
      return rows.map(({ place, ...row }) => ({ ...(row as Row), by: rule, evidence: describePlace(place) }));
    });
  }

  private once(rule: "other" | "announced", identity: string, right: boolean, block: Block, describe: () => Row): void {
    if (this.reported.has(identity)) return;
    if (this.reported.size < 10 * MOST_ROWS) this.reported.add(identity);
    this.tallies[rule].add(right, () => placeOf(block), describe);
  }

  private mark(slot: number, { file, frame, seconds, nanos }: Block): void {
    if (!this.files.includes(file)) this.files.push(file);
    const { words } = this.series;
    words[slot + FILE] = this.files.indexOf(file);
    words[slot + FRAME] = frame;
    words[slot + SECONDS] = seconds;
    words[slot + NANOS] = nanos;
  }
}
