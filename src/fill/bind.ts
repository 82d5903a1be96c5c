import type { Warnings } from "../base/warnings.js";
import { counted, suggestion } from "../base/words.js";
import type { Spot } from "../base/yaml/yaml-file.js";
import type { Zone } from "../base/zone.js";
import type { Site } from "../checklist/site.js";
import type { Result } from "../judge/result.js";
import { type BookImage, readBooks } from "../run/book.js";
import type { Captures } from "./captures.js";
import type { Binding, BookSource, Source } from "./map.js";
import { messageContent, readMessages, wireContent } from "./messages.js";
import type { Content, StepTexts, Wish } from "./wish.js";
import type { Sheet } from "./xlsx/sheet.js";
import type { Workbook } from "./xlsx/workbook.js";

export interface Run {
  result: Result;
  texts: StepTexts;
  captures: Captures;
  site: Site | undefined;
  warnings: Warnings;
}

export function sheetNamed(workbook: Workbook, name: string, spot: Spot): Sheet {
  const names = workbook.sheets.map((sheet) => sheet.name);
  return workbook.sheet(name) ?? spot.failKey(`the template has no sheet "${name}"`, suggestion(name, names));
}

/** Looks up what a map asks for. Whatever can be checked without the captures is checked before they are read. */
export async function bind(bindings: readonly Binding[], workbook: Workbook, run: Run): Promise<Wish[]> {
  const sheets = bindings.map(({ sheet, spot }) => sheetNamed(workbook, sheet, spot));
  const contents = new Map<Source, Content>();
  const byInput = new Map<string | undefined, Binding[]>();
  for (const binding of bindings) {
    const { source, spot } = binding;
    if (source.kind === "step" || source.kind === "firm") contents.set(source, runContent(source, run, spot));
    else byInput.set(source.input, [...(byInput.get(source.input) ?? []), binding]);
  }
  for (const [input, group] of byInput) {
    const paths = await run.captures.paths(input, (group[0] as Binding).spot);
    const { zone } = run.texts;
    const numbers = group.flatMap(({ source }) => (source.kind === "message" ? source.seq : []));
    const books = group.flatMap(({ source }) => (source.kind === "book" ? source : []));
    const messages = numbers.length > 0 ? await readMessages(paths, numbers, run.site, run.warnings) : undefined;
    const images = books.length > 0 ? await readBooks(paths, books) : [];
    if (books.length > 0 && paths.length > 1)
      run.warnings.add('books are those of the last session that has the security; add "input:" to choose another');
    for (const { source, spot } of group) {
      if (source.kind === "message") {
        contents.set(source, messageContent(source, messages?.get(source.seq) ?? [], zone, spot));
      } else if (source.kind === "book") {
        const image = images[books.indexOf(source)] as BookImage | Error;
        if (image instanceof Error) return spot.at("book").fail(image.message, "certsheet book shows what there is");
        for (const warning of image.warnings) run.warnings.add(warning);
        contents.set(source, bookContent(source, image, zone));
      }
    }
  }
  return bindings.map(({ source, address }, index) => ({
    ...(contents.get(source) as Content),
    sheet: sheets[index] as Sheet,
    address,
  }));
}

function runContent(source: Extract<Source, { kind: "step" | "firm" }>, { result, texts }: Run, spot: Spot): Content {
  if (source.kind === "firm") {
    const value = result.firm[source.field] ?? "";
    const lack = value === "" ? `the run has no firm ${source.field}; give it in --site when judging` : undefined;
    return { source: `firm ${source.field}`, value, lack };
  }
  const { id, field } = source;
  const step = result.steps.find((each) => each.id === id);
  if (step) {
    const content = texts.content(step, field);
    return content.value === "" ? { ...content, lack: `the step has no ${field}` } : content;
  }
  if (result.checklist.omitted.includes(id))
    return { source: `step ${id} ${field}`, value: "", lack: "the run left this step out" };
  const ids = result.steps.map((each) => each.id);
  return spot.at("step").fail(`the run has no step "${id}"`, suggestion(id, ids));
}

function bookContent({ security, at, of, side, level, field }: BookSource, image: BookImage, zone: Zone): Content {
  const which = of === "aggregate" ? side : `${of} ${side}`;
  const source = `book ${security}${at === undefined ? "" : ` at ${at}`} ${which} ${level} ${field}`;
  if (image.doubt) return { source, value: "", lack: image.doubt };
  const levels = (of === "aggregate" ? image : image[of])[side];
  const entry = levels[level - 1];
  if (!entry) return { source, value: "", lack: `that side has ${counted(levels.length, "level")}` };
  return wireContent(source, new Map<string, unknown>(Object.entries(entry)).get(field) ?? null, zone);
}
