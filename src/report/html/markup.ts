import { escaped } from "../junit.js";

/** Markup that is ready to write. Anything else that goes into a page is text, and is escaped. */
export class Markup {
  constructor(readonly source: string) {}
}

export type Content = Markup | string | number | false | null | undefined | readonly Content[];

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (Array.isArray(content)) return content.map(sourceOf).join("");
  return content === false || content === null || content === undefined ? "" : escaped(String(content));
}

/** A template whose values stay text. Attributes take double quotes. */
export function html(strings: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(strings.reduce((all, next, index) => all + sourceOf(values[index - 1]) + next));
}

/** Nothing, if there are no rows. A heading that starts with "#" is of a column of numbers. */
export function table(headings: readonly string[], rows: readonly (readonly Content[])[]): Content {
  const kind = (index: number): Content => headings[index]?.startsWith("#") && html` class="number"`;
  const head = headings.map((text, index) => html`<th scope="col"${kind(index)}>${text.replace(/^#/, "")}</th>`);
  const body = rows.map((row) => html`<tr>${row.map((cell, index) => html`<td${kind(index)}>${cell}</td>`)}</tr>\n`);
  return (
    rows.length > 0 &&
    html`<div class="wide"><table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table></div>`
  );
}

/** Terms with their values, less those that have none. */
export function facts(entries: readonly (readonly [string, Content])[]): Markup {
  const given = entries.filter(([, value]) => sourceOf(value) !== "");
  return html`<dl>${given.map(([term, value]) => html`<dt>${term}</dt><dd>${value}</dd>`)}</dl>`;
}
