import { SaxesParser } from "saxes";
import { encodingOf, type TextEncoding } from "../../base/text-file.js";
import { grouped } from "../../base/words.js";
import { escaped } from "../../report/junit.js";

const MOST_ELEMENTS = 2_000_000;
const MOST_DEPTH = 100;

/** Something in a workbook's part that Excel would not open either. */
export class Malformed extends Error {}

/** An element, with its offsets in the part's text so that it can be changed where it stands. */
export interface Element {
  /** Without its namespace prefix. */
  name: string;
  /** "x:" or "". */
  prefix: string;
  attributes: Readonly<Record<string, string>>;
  children: Element[];
  text: string;
  start: number;
  /** Just past its start tag. The same as `end` for <empty/>. */
  inside: number;
  end: number;
}

export interface Splice {
  start: number;
  end: number;
  text: string;
}

export class XmlPart {
  readonly root: Element;
  private readonly source: string;
  private readonly encoding: TextEncoding;

  constructor(
    readonly path: string,
    bytes: Uint8Array,
  ) {
    this.encoding = encodingOf(bytes);
    try {
      this.source = new TextDecoder(this.encoding, { fatal: true, ignoreBOM: true }).decode(bytes);
    } catch {
      throw new Malformed(`${path} is not in UTF-8 or UTF-16`);
    }
    this.root = parse(this.source, path);
  }

  /** The part with these stretches replaced and every other byte as it was. Splices at one place keep their order. */
  spliced(splices: readonly Splice[]): Uint8Array {
    let [text, at] = ["", 0];
    for (const splice of splices.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
      text += this.source.slice(at, splice.start) + splice.text;
      at = splice.end;
    }
    const bytes = Buffer.from(text + this.source.slice(at), this.encoding === "utf-8" ? "utf8" : "utf16le");
    return this.encoding === "utf-16be" ? bytes.swap16() : bytes;
  }
}

function parse(source: string, path: string): Element {
  const parser = new SaxesParser();
  const open: Element[] = [];
  let root: Element | undefined;
  let count = 0;
  const refuse = (cause: string): never => {
    throw new Malformed(`${path} ${cause}`);
  };
  const addText = (text: string): void => {
    const element = open.at(-1);
    if (element) element.text += text;
  };
  parser.on("error", ({ message }) => refuse(`is not valid XML at ${message.replace(/\.$/, "")}`));
  parser.on("doctype", () => refuse("has a DOCTYPE, which workbooks may not"));
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("opentag", (tag) => {
    if (++count > MOST_ELEMENTS) refuse(`has more than the limit of ${grouped(MOST_ELEMENTS)} elements`);
    if (open.length > MOST_DEPTH) refuse(`is nested deeper than the limit of ${MOST_DEPTH}`);
    const [inside, cut] = [parser.position, tag.name.indexOf(":") + 1];
    const element: Element = {
      name: tag.name.slice(cut),
      prefix: tag.name.slice(0, cut),
      attributes: tag.attributes,
      children: [],
      text: "",
      start: source.lastIndexOf("<", inside - 1),
      inside,
      end: inside,
    };
    open.at(-1)?.children.push(element);
    open.push(element);
    root ??= element;
  });
  parser.on("closetag", () => {
    (open.pop() as Element).end = parser.position;
  });
  parser.write(source).close();
  return root ?? refuse("is empty");
}

/** The elements reached from `parent` by these names. */
export function all(parent: Element | undefined, ...path: string[]): Element[] {
  return path.reduce(
    (level, name) => level.flatMap(({ children }) => children.filter((child) => child.name === name)),
    parent ? [parent] : [],
  );
}

export function first(parent: Element | undefined, name: string): Element | undefined {
  return parent?.children.find((child) => child.name === name);
}

export const isTrue = (attribute: string | undefined): boolean => attribute === "1" || attribute === "true";

type Attributes = Readonly<Record<string, string | undefined>>;

export function startTag(name: string, attributes: Attributes, empty = false): string {
  const pairs = Object.entries(attributes).map(([key, value]) =>
    value === undefined ? "" : ` ${key}="${escaped(value)}"`,
  );
  return `<${name}${pairs.join("")}${empty ? "/" : ""}>`;
}

/** Changes an element's attributes, and puts `content` after its last child. Undefined removes an attribute. */
export function amended(element: Element, changes: Attributes, content = ""): Splice[] {
  const { start, inside, end, children } = element;
  const name = element.prefix + element.name;
  const empty = inside === end;
  const tag = startTag(name, { ...element.attributes, ...changes }, empty && content === "");
  if (empty) return [{ start, end, text: content === "" ? tag : `${tag}${content}</${name}>` }];
  return [{ start, end: inside, text: tag }, inserted(children.at(-1)?.end ?? inside, content)];
}

export const inserted = (at: number, text: string): Splice => ({ start: at, end: at, text });
export const replaced = ({ start, end }: Element, text: string): Splice => ({ start, end, text });
