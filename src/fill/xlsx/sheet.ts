import { type Address, type Area, covers, parseAddress, parseArea } from "./address.js";
import { all, type Element, first, isTrue, Malformed, type XmlPart } from "./xml.js";

export interface Cell extends Address {
  element: Element;
  /** Its value, or its formula's last result. */
  text: string;
  numeric: boolean;
  /** The decimals that its number format always shows. Undefined for General. */
  decimals: number | undefined;
  formula: Element | undefined;
}

export interface SheetRow {
  element: Element;
  cells: Map<number, Cell>;
}

/** What a workbook's sheets share, by index. */
export interface Shared {
  strings: readonly string[];
  decimals: readonly (number | undefined)[];
}

/** The text of a plain or rich string, without its phonetic guide. */
export function stringOf(item: Element | undefined): string {
  const text = [...all(item, "t"), ...all(item, "r", "t")].map((run) => run.text).join("");
  return text.replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));
}

export class Sheet {
  readonly data: Element;
  /** In ascending order, as are each row's cells. */
  readonly rows = new Map<number, SheetRow>();
  private readonly merges: Area[];
  /** Cells whose value comes from a formula that other cells depend on for theirs. */
  private readonly formulaAreas: Area[] = [];

  constructor(
    readonly name: string,
    readonly hidden: boolean,
    readonly part: XmlPart,
    shared: Shared,
  ) {
    const data = first(part.root, "sheetData");
    if (!data) throw new Malformed(`sheet "${name}" has no sheetData`);
    this.data = data;
    this.merges = all(part.root, "mergeCells", "mergeCell").flatMap(
      ({ attributes }) => parseArea(attributes.ref ?? "") ?? [],
    );
    let last = 0;
    for (const element of all(data, "row")) {
      const row = Number(element.attributes.r ?? last + 1);
      if (!Number.isInteger(row) || row <= last) throw new Malformed(`sheet "${name}" has rows out of order`);
      this.rows.set(row, { element, cells: this.cellsOf(element, row, shared) });
      last = row;
    }
  }

  cell({ row, column }: Address): Cell | undefined {
    return this.rows.get(row)?.cells.get(column);
  }

  /** The merged area that holds an address, or the address alone. Its value is in `from`. */
  areaOf(address: Address): Area {
    return this.merges.find((area) => covers(area, address)) ?? { from: address, to: address };
  }

  /** What a reader sees at an address. */
  textAt(address: Address): string {
    return this.cell(this.areaOf(address).from)?.text.trim() ?? "";
  }

  /** Whether writing here would break other cells: it is in an array formula, or is the source of a shared one. */
  feedsOthers(address: Address): boolean {
    return this.formulaAreas.some((area) => covers(area, address));
  }

  /** The style that Excel shows at an address, which for an absent cell is its row's or its column's. */
  styleAt(address: Address): string | undefined {
    const cell = this.cell(address);
    if (cell) return cell.element.attributes.s;
    const row = this.rows.get(address.row)?.element.attributes;
    if (isTrue(row?.customFormat)) return row?.s;
    return all(this.part.root, "cols", "col").find(
      ({ attributes: { min, max } }) => address.column >= Number(min) && address.column <= Number(max),
    )?.attributes.style;
  }

  private cellsOf(parent: Element, row: number, shared: Shared): Map<number, Cell> {
    const cells = new Map<number, Cell>();
    let last = 0;
    for (const element of all(parent, "c")) {
      const { r, s = "0", t = "n" } = element.attributes;
      const address = r === undefined ? { row, column: last + 1 } : parseAddress(r);
      if (address?.row !== row || address.column <= last)
        throw new Malformed(`sheet "${this.name}" has cells out of order in row ${row}`);
      last = address.column;
      const value = first(element, "v")?.text ?? "";
      const numeric = t === "n" && value.trim() !== "" && Number.isFinite(Number(value));
      let text: string | undefined = value;
      if (t === "inlineStr") text = stringOf(first(element, "is")) || value;
      else if (t === "s" && value !== "") text = shared.strings[Number(value)];
      // Excel stores 5.1 as 5.0999999999999996, and shows fifteen digits.
      else if (numeric) text = String(Number(Number(value).toPrecision(15)));
      if (text === undefined) throw new Malformed(`sheet "${this.name}" names a missing string in row ${row}`);
      const formula = first(element, "f");
      const area = parseArea(formula?.attributes.ref ?? "");
      if (area && (area.to.row > area.from.row || area.to.column > area.from.column))
        this.formulaAreas.push(formula?.attributes.t === "shared" ? { from: address, to: address } : area);
      cells.set(last, { ...address, element, text, numeric, decimals: shared.decimals[Number(s)], formula });
    }
    return cells;
  }
}
