import { posix } from "node:path";
import { UserError } from "../../base/errors.js";
import { unzip } from "../../base/zip.js";
import { Sheet, stringOf } from "./sheet.js";
import { all, type Element, Malformed, XmlPart } from "./xml.js";

export interface Relation {
  /** The last word of its type, which is the same in transitional and strict files. */
  kind: string;
  path: string;
  element: Element;
}

const SAVE_AS = 'open it in Excel or LibreOffice, "Save As" an Excel Workbook (.xlsx), and use that as the template';
const COMPOUND_FILE = "d0cf11e0";
/** ECMA-376 part 1, 18.8.30: the built-in formats with a fixed number of decimals. */
const BUILT_IN_FORMATS: Readonly<Record<string, string>> = { 2: "0.00", 4: "#,##0.00", 39: "#,##0.00", 40: "#,##0.00" };

/** A workbook's files as they came, and what is read from them. */
export class Workbook {
  readonly main: XmlPart;
  readonly relations: Relation[];
  readonly sheets: Sheet[];

  private constructor(readonly files: ReadonlyMap<string, Uint8Array>) {
    const main = this.relationsOf("").find(({ kind }) => kind === "officeDocument");
    if (!main) throw new Malformed("it names no workbook");
    this.main = this.part(main.path);
    if (this.main.root.name !== "workbook") throw new Malformed("it is another kind of document");
    this.relations = this.relationsOf(main.path);
    const rootOf = (wanted: string): Element | undefined => {
      const relation = this.relations.find(({ kind }) => kind === wanted);
      return relation && this.part(relation.path).root;
    };
    const shared = {
      strings: all(rootOf("sharedStrings"), "si").map(stringOf),
      decimals: decimalsOf(rootOf("styles")),
    };
    const seen = new Set<string>();
    this.sheets = all(this.main.root, "sheets", "sheet").flatMap(({ attributes }) => {
      const { name = "", state = "visible" } = attributes;
      const id = Object.entries(attributes).find(([key]) => key.endsWith(":id"))?.[1];
      const relation = this.relations.find(({ element }) => element.attributes.Id === id);
      if (!relation || seen.has(relation.path.toLowerCase())) throw new Malformed(`sheet "${name}" is missing`);
      seen.add(relation.path.toLowerCase());
      return relation.kind === "worksheet"
        ? new Sheet(name, state !== "visible", this.part(relation.path), shared)
        : [];
    });
  }

  static from(bytes: Buffer, name: string): Workbook {
    if (bytes.toString("hex", 0, 4) === COMPOUND_FILE) {
      throw new UserError(
        bytes.includes("EncryptedPackage", 0, "utf16le")
          ? `${name} is encrypted; open it in Excel, remove the password or sensitivity label (File, Info, Protect Workbook), and use a saved copy as the template`
          : `${name} is in the old .xls format; ${SAVE_AS}`,
      );
    }
    if (bytes.toString("latin1", 0, 2) !== "PK")
      throw new UserError(`${name} is not an .xlsx or .xlsm workbook; ${SAVE_AS}`);
    const files = unzip(bytes, name);
    if (files.has("xl/workbook.bin") || files.has("mimetype"))
      throw new UserError(`${name} is an ${files.has("mimetype") ? "OpenDocument" : ".xlsb"} file; ${SAVE_AS}`);
    try {
      return new Workbook(files);
    } catch (error) {
      if (!(error instanceof Malformed)) throw error;
      throw new UserError(`${name} cannot be read as a workbook: ${error.message}; ${SAVE_AS}`);
    }
  }

  /** Excel does not tell sheets apart by letter case, and a space at the end of a name cannot be seen. */
  sheet(name: string): Sheet | undefined {
    const plain = (text: string): string => text.trim().toLowerCase();
    return (
      this.sheets.find((sheet) => sheet.name === name) ?? this.sheets.find((sheet) => plain(sheet.name) === plain(name))
    );
  }

  /** The zip's own name for a part, whose path may be spelt in another letter case or with %20. */
  entryOf(path: string): string | undefined {
    const plain = (name: string): string => name.toLowerCase().replaceAll("\\", "/").replaceAll("%20", " ");
    return this.files.has(path) ? path : [...this.files.keys()].find((name) => plain(name) === plain(path));
  }

  part(path: string): XmlPart {
    const entry = this.entryOf(path);
    if (entry === undefined) throw new Malformed(`${path} is missing`);
    return new XmlPart(entry, this.files.get(entry) as Uint8Array);
  }

  relationsPart(path: string): XmlPart {
    return this.part(posix.join(posix.dirname(path), "_rels", `${posix.basename(path)}.rels`));
  }

  private relationsOf(path: string): Relation[] {
    return all(this.relationsPart(path).root, "Relationship").map((element) => {
      const { Type = "", Target = "" } = element.attributes;
      const from = Target.startsWith("/") ? "" : posix.dirname(path);
      return { kind: posix.basename(Type), path: posix.join("/", from, Target).slice(1), element };
    });
  }
}

function decimalsOf(styles: Element | undefined): (number | undefined)[] {
  const own = new Map(all(styles, "numFmts", "numFmt").map(({ attributes }) => [attributes.numFmtId, attributes]));
  return all(styles, "cellXfs", "xf").map(({ attributes: { numFmtId = "0" } }) => {
    const code = own.get(numFmtId)?.formatCode ?? BUILT_IN_FORMATS[numFmtId] ?? "";
    return /^[#,0]*\.(0+)(?![0#?%Ee])/.exec(code)?.[1]?.length;
  });
}
