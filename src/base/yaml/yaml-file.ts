import {
  type Document,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  type Node,
  parseDocument,
  visit,
  type YAMLError,
} from "yaml";
import { messageOf, UserError } from "../errors.js";
import { readTextFile } from "../text-file.js";
import { sameName } from "../words.js";
import { builtData } from "./built.js";
import { type Mistake, MistakeError } from "./mistake.js";

const MOST_YAML_BYTES = 1_000_000;
const MOST_ALIASES = 1000;
/** In maps; a list counts as half of one. */
const MOST_DEPTH = 50;

export type Path = readonly PropertyKey[];

const SYNTAX_HINTS: Partial<Record<YAMLError["code"], string>> = {
  TAB_AS_INDENT: "indent with spaces",
  BAD_INDENT: "line it up with the entries beside it, and close each { and [",
  BLOCK_AS_IMPLICIT_KEY: 'put quotes round text that holds ": ", and check the indentation',
  MULTILINE_IMPLICIT_KEY: 'check the indentation, and that each key is followed by ": "',
  MISSING_CHAR: "check that each quote and bracket is closed, and the indentation",
  BAD_SCALAR_START: "put quotes round this text",
  BAD_DQ_ESCAPE: "use single quotes round text with a backslash",
  MULTIPLE_DOCS: 'a file holds one document; remove the "---"',
};

/**
 * A YAML file that can point at its own lines. Every scalar is read as the text that was typed, so 5.10, 10:00 and N
 * need no quotes; whoever knows what a value is for gives it its type.
 */
export class YamlFile {
  readonly data: unknown;
  private parsed: Document | undefined;
  private readonly lines = new LineCounter();

  constructor(
    readonly name: string,
    readonly text: string,
  ) {
    this.data = builtData(text) ?? this.parse();
  }

  private get document(): Document {
    const options = { schema: "failsafe", merge: true, lineCounter: this.lines, prettyErrors: false } as const;
    this.parsed ??= parseDocument(this.text, { ...options, uniqueKeys: false, logLevel: "error" });
    return this.parsed;
  }

  private parse(): unknown {
    try {
      const [error] = this.document.errors;
      if (error) {
        const hint = SYNTAX_HINTS[error.code] ?? "put quotes round text that holds punctuation";
        throw new MistakeError([this.mistakeAt(error.pos[0], error.pos[1], `not valid YAML: ${error.message}`, hint)]);
      }
      this.checkStructure();
      return this.document.toJS({ maxAliasCount: MOST_ALIASES }) || {};
    } catch (error) {
      if (error instanceof MistakeError) throw error;
      throw new MistakeError([this.mistakeAt(0, 1, `not valid YAML: ${messageOf(error)}`)]);
    }
  }

  static async read(path: string): Promise<YamlFile> {
    const text = await readTextFile(path, MOST_YAML_BYTES);
    if (text.trim() === "") throw new UserError(`${path} is empty`);
    // Text pasted from a document or a mail brings no-break spaces, which YAML does not take for spaces.
    return new YamlFile(path, text.replaceAll("\u00a0", " "));
  }

  /** A mistake in the value at `path`, or in its key. A path that leads nowhere points at the last part that exists. */
  mistake(path: Path, message: string, hint?: string, part: "key" | "value" = "value"): Mistake {
    let node: unknown = this.document.contents;
    let key: unknown;
    for (const step of path) {
      if (isAlias(node)) node = node.resolve(this.document);
      if (isMap(node) && typeof step === "string") {
        const keyed = (test: (typed: string) => boolean) => (item: { key: unknown }) =>
          isScalar(item.key) && test(String(item.key.value));
        const pair =
          node.items.find(keyed((typed) => typed === step)) ?? node.items.find(keyed((typed) => sameName(typed, step)));
        if (!pair) break;
        [key, node] = [pair.key, pair.value];
      } else if (isSeq(node) && typeof step === "number") {
        [key, node] = [undefined, node.items[step]];
      }
      // Otherwise one value stands where a list of them may, and the path's index has nothing to step into.
    }
    const range = isNode(node) ? node.range : undefined;
    const onKey = isNode(key) && (part === "key" || !range || range[0] === range[1]);
    const [from = 0, to = 1] = (onKey && isNode(key) ? key.range : range) ?? [];
    return this.mistakeAt(from, to, message, hint);
  }

  /** The parser's own search for repeated keys takes minutes on a large map, and it lets an alias hold itself. */
  private checkStructure(): void {
    const refuse = (node: Node, message: string, hint: string): never => {
      const [from = 0, to = 1] = node.range ?? [];
      throw new MistakeError([this.mistakeAt(from, to, `not valid YAML: ${message}`, hint)]);
    };
    const anchored = new Map<string, Node>();
    let aliases = 0;
    visit(this.document, {
      Node: (_key, node, parents) => {
        if (parents.length > 2 * MOST_DEPTH) refuse(node, `it is nested over ${MOST_DEPTH} deep`, "flatten it");
        if (isAlias(node)) {
          if (++aliases > MOST_ALIASES) refuse(node, `it has over ${MOST_ALIASES} aliases`, "write some of them out");
          if (parents.includes(anchored.get(node.source) as Node))
            refuse(node, "this alias is inside what it stands for", "write the value out");
        } else if (node.anchor) anchored.set(node.anchor, node);
        const keys = new Set<unknown>();
        for (const { key } of isMap(node) ? node.items : []) {
          if (!isScalar(key)) continue;
          if (keys.has(key.value)) refuse(key, "Map keys must be unique", "this key is given twice; keep one");
          keys.add(key.value);
        }
      },
    });
  }

  private mistakeAt(from: number, to: number, message: string, hint?: string): Mistake {
    const { line, col: column } = this.lines.linePos(from);
    const { lineStarts } = this.lines;
    const source = this.text.slice(lineStarts[Math.max(0, line - 1)], lineStarts[Math.max(1, line)]).replace(/\n$/, "");
    const length = Math.max(1, Math.min(to - from, source.length - column + 1));
    return { message, hint, file: this.name, line: Math.max(1, line), column: Math.max(1, column), source, length };
  }
}

/** A place in a YamlFile, handed along with the value that was read from it. */
export class Spot {
  constructor(
    readonly file: YamlFile,
    private readonly path: Path = [],
  ) {}

  get line(): number {
    return this.file.mistake(this.path, "", undefined, "key").line;
  }

  at(...steps: PropertyKey[]): Spot {
    return new Spot(this.file, [...this.path, ...steps]);
  }

  fail(message: string, hint?: string): never {
    throw new MistakeError([this.file.mistake(this.path, message, hint)]);
  }

  failKey(message: string, hint?: string): never {
    throw new MistakeError([this.file.mistake(this.path, message, hint, "key")]);
  }
}
