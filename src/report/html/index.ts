import { createHash } from "node:crypto";
import { basename } from "node:path";
import { byteSize, counted, grouped, listed } from "../../base/words.js";
import { Zone } from "../../base/zone.js";
import type { Result } from "../../judge/result.js";
import type { Row } from "../../protocols/protocol.js";
import { describeTotals, VERDICT_LABELS } from "../wording.js";
import { Rows } from "../workbook/rows.js";
import { type Content, facts, html, Markup, table } from "./markup.js";
import { badge, type Page, runOf } from "./page.js";
import { renderStep, renderVerdicts } from "./steps.js";
import { REHEARSAL_STYLE, SCRIPT, STYLE } from "./style.js";
import { renderTimeline } from "./timeline.js";

const MOST_ROWS = 100;

/** report.html: one file that needs no network and no script, made from the result alone. */
export function renderHtml(result: Result): string {
  const { checklist, rehearsal, verdict, warnings } = result;
  const zone = new Zone(checklist.zone);
  const rows = new Rows(result, zone);
  const exports = (result.tables.handlerExports ?? []).map(({ file }) => String(file));
  const shorten = (text: string): string =>
    exports.reduce((short, file) => short.replaceAll(file, () => basename(file)), rows.shorten(text));
  const page: Page = { result, zone, shorten };
  const list = (items: readonly string[]): Content =>
    items.length > 0 && html`<ul class="warnings">${items.map((text) => html`<li>${page.shorten(text)}</li>`)}</ul>`;
  const parts = Object.entries<Content>({
    Verdicts: renderVerdicts(page),
    Warnings: list(warnings),
    Findings: list((result.tables.findings ?? []).map(({ finding }) => String(finding))),
    Timeline: renderTimeline(page),
    Handler: renderHandler(page),
    Evidence: result.steps.map((step) => renderStep(page, step)),
    Inputs: renderInputs(page),
  }).filter(([, content]) => content);
  const style = STYLE + (rehearsal ? REHEARSAL_STYLE : "");
  const allowed = (source: string): string => `'sha256-${createHash("sha256").update(source).digest("base64")}'`;
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src ${allowed(style)}; script-src ${allowed(SCRIPT)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${rehearsal && "REHEARSAL: "}${checklist.title}: ${VERDICT_LABELS[verdict]}</title>
<style>${new Markup(style)}</style>
</head>
<body>
<header>
${rehearsal && html`<p class="rehearsal">REHEARSAL: judged on simulated traffic. Not for submission.</p>`}
<h1>${checklist.title}</h1>
<p class="overall">${badge(verdict)} ${describeTotals(result.totals)}</p>
${renderSummary(page)}
<nav>${parts.map(([title]) => html`<a href="#${title.toLowerCase()}">${title}</a>`)}</nav>
</header>
<main>
${parts.map(([title, content]) => html`<section id="${title.toLowerCase()}"><h2>${title}</h2>\n${content}</section>\n`)}
</main>
<script>${new Markup(SCRIPT)}</script>
</body>
</html>
`.source;
}

function renderSummary({ result, zone }: Page): Markup {
  const { checklist, firm, inputs } = result;
  const days = [...new Set(inputs.flatMap(({ from }) => (from ? zone.date(from) : [])))].sort();
  const changed = result.settings.filter(({ origin }) => origin !== "default");
  const handled = (result.tables.handlerExports ?? []).length > 0;
  return facts([
    ["Firm", [firm.name, firm.contact, firm.phone, firm.email].filter(Boolean).join(", ")],
    ["Script", checklist.source],
    ["Test date", checklist.date ?? listed(days)],
    ["Role", checklist.role],
    ["Left out", listed(checklist.omitted)],
    [
      "Settings",
      changed.map((each) => `${each.name} = ${each.value}${runOf(each) ? ` (${runOf(each)})` : ""}`).join("; "),
    ],
    [
      "Basis",
      handled
        ? "The traffic in the inputs, and the handler's exports as far as they were compared."
        : "The traffic in the inputs, which does not show what an application did with it.",
    ],
    ["Judged", `${zone.full(result.judgedAt)}, by certsheet ${result.certsheet} with checklist ${checklist.id}`],
  ]);
}

function renderHandler({ result: { tables }, shorten }: Page): Content {
  const { handlerExports = [], handlerDifferences = [] } = tables;
  const text = (value: Row[string] | undefined): string => (value === null || value === undefined ? "" : String(value));
  const exports = handlerExports.map(
    (
      row,
    ) => html`<h3>${badge(row.verdict as Result["verdict"])} ${basename(text(row.file))}${runOf(row) && `, run ${runOf(row)}`}</h3>
${facts([
  ["Holds", `${row.kind}, in ${counted(Number(row.rows), "row")}`],
  ["Compared", `${counted(Number(row.values), "value")}, with ${counted(Number(row.differences), "difference")}`],
  ["Columns", text(row.columnsCompared)],
  [
    "Not compared",
    [Number(row.unmatched) > 0 && counted(Number(row.unmatched), "row"), row.columnsIgnored].filter(Boolean).join("; "),
  ],
  ["Notes", text(row.notes)],
])}`,
  );
  const rows = handlerDifferences
    .slice(0, MOST_ROWS)
    .map(({ where, field, ours, theirs, cause, evidence, file, line }) => [
      field === "entry" ? text(where) : `${where}: ${field}`,
      ...[ours, theirs].map((value) =>
        value === null ? html`<span class="dim">none</span>` : html`<code>${text(value)}</code>`,
      ),
      text(cause),
      shorten([evidence, line && `${basename(text(file))} line ${line}`].filter(Boolean).join("; ")),
    ]);
  const rest = handlerExports.reduce((sum, { differences }) => sum + Number(differences), 0) - rows.length;
  return (
    exports.length > 0 && [
      exports,
      table(["Where", "Wire", "Handler", "Likely cause", "Evidence"], rows),
      rest > 0 && html`<p class="dim">And ${grouped(rest)} more, which "certsheet compare --verbose" shows.</p>`,
    ]
  );
}

function renderInputs({ result: { inputs, skipped }, zone, shorten }: Page): Content {
  const rows = inputs.slice(0, MOST_ROWS).map((input) => {
    const { file, bytes, frames, log, from, to } = input;
    const name = `${shorten(file)}${runOf(input) ? `, run ${runOf(input)}` : ""}`;
    return [name, from && to && zone.span(from, to), byteSize(bytes), counted(frames, log ? "line" : "frame")];
  });
  const others = listed(Object.entries(skipped).map(([kind, count]) => `${grouped(count)} ${kind}`));
  return [
    table(["File", "Time", "#Size", "#Holds"], rows),
    inputs.length > rows.length &&
      html`<p class="dim">And ${grouped(inputs.length - rows.length)} more, which result.json lists.</p>`,
    others && html`<p class="dim">Other frames, skipped: ${others}.</p>`,
  ];
}
