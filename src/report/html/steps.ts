import { describePlace, type Evidence } from "../../base/place.js";
import { grouped } from "../../base/words.js";
import { type CheckResult, type Finding, type StepResult, VERDICTS } from "../../judge/result.js";
import { describeAnswer, describeEvidence, describeWindow, reasonOf } from "../wording.js";
import { ORIGINS } from "../workbook/rows.js";
import { type Content, facts, html, type Markup, table } from "./markup.js";
import { anchorOf, badge, type Page, runOf } from "./page.js";

/** Of a check's further findings, these many are shown whole, and the rest a line each. */
const MOST_WHOLE = 4;
const MOST_EXHIBITS = 8;

/** A row for each step, with the chief reason where it did not pass. */
export function renderVerdicts(page: Page): Markup {
  const { result, zone, shorten } = page;
  const rows = result.steps.map((step, index) => {
    const section = result.checklist.sections.find(({ id }) => id === step.section);
    const opens = section && step.section !== result.steps[index - 1]?.section;
    const reason = reasonOf(step);
    const when =
      step.answer !== null ? describeAnswer(step.answer, zone) : step.time && `${zone.clock(step.time)} ${zone.label}`;
    return html`${opens && html`<tr class="section"><th colspan="5" scope="rowgroup">Section ${section.id}: ${section.title}</th></tr>`}
<tr><td class="id">${step.id}</td>
<td><a href="#${anchorOf(page, step)}">${step.title}</a>${reason && html`<div class="dim">${shorten(reason)}</div>`}</td>
<td>${badge(step.verdict)}</td><td class="answer">${when}</td>
<td>${step.origin && ORIGINS[step.origin]}${runOf(step) && html`<div class="dim">${runOf(step)}</div>`}</td></tr>`;
  });
  const head = ["Step", "Title", "Verdict", "Answer or time", "Origin"].map(
    (text) => html`<th scope="col">${text}</th>`,
  );
  return html`<div class="wide"><table class="verdicts"><thead><tr>${head}</tr></thead><tbody>${rows}</tbody></table></div>`;
}

export function renderStep(page: Page, step: StepResult): Markup {
  const { zone, result } = page;
  const window = describeWindow(step.window, zone, result.checklist.date);
  const checks = step.checks.toSorted((a, b) => VERDICTS.indexOf(a.verdict) - VERDICTS.indexOf(b.verdict));
  return html`<article class="step ${step.verdict}" id="${anchorOf(page, step)}">
<h3><span class="id">${step.id}</span> <span class="title">${step.title}</span> ${badge(step.verdict)}</h3>
${facts([
  ["Window", window && `${window} ${zone.label}`],
  ["Action", step.description],
  ["Expected", step.expected],
  ["Reading", step.reading],
  ["Answer", describeAnswer(step.answer, zone)],
  ["Note", step.note],
  ["Run", runOf(step)],
])}
${checks.map((check) => renderCheck(page, check))}
</article>\n`;
}

function renderCheck(page: Page, check: CheckResult): Markup {
  const { shorten } = page;
  const { title, others = [], samples = [] } = check;
  const rest = others.slice(MOST_WHOLE);
  const covered = samples.map((sample) => [
    sample.covers,
    html`<code>${String(sample.message ?? "")} ${String(sample.values ?? "")}</code>`,
    html`<span class="place">${shorten(describePlace(sample))}</span>`,
  ]);
  return html`${renderFinding(page, title, check, samples)}
${covered.length > 0 && html`<div class="samples">${table(["Covers", "Message", "Evidence"], covered)}</div>`}
${others.slice(0, MOST_WHOLE).map((finding) => renderFinding(page, title, finding))}
${table(
  [`${grouped(rest.length)} more`, "Observed", "Evidence"],
  rest.map(({ verdict, subject, observed, evidence }) => [
    html`${badge(verdict)} ${subject}`,
    shorten(observed),
    shorten(describeEvidence(evidence)),
  ]),
)}`;
}

/** A frame that a table of `samples` shows is not shown twice. */
function renderFinding(page: Page, title: string, finding: Finding, samples: readonly Evidence[] = []): Markup {
  const { verdict, subject, expected, observed, evidence } = finding;
  const own = evidence.filter((each) => !samples.some((sample) => describePlace(sample) === describePlace(each)));
  const more = own.slice(MOST_EXHIBITS);
  return html`<section class="finding"><h4>${badge(verdict)} ${title}${subject && `, ${subject}`}</h4>
${facts([
  ["Expected", page.shorten(expected)],
  ["Observed", page.shorten(observed)],
  [
    "Evidence",
    [
      own.slice(0, MOST_EXHIBITS).map((each) => renderExhibit(page, each)),
      more.length > 0 && html`<div class="dim">and ${page.shorten(describeEvidence(more))}</div>`,
    ],
  ],
  ["Wireshark", renderFilters(page, [...evidence, ...samples])],
])}</section>`;
}

function renderExhibit({ zone, shorten }: Page, evidence: Evidence): Markup {
  const { time, messages } = evidence;
  return html`<div class="exhibit"><span class="place">${shorten(describePlace(evidence))}</span>${time && html` <time class="dim" datetime="${time.slice(0, 23)}Z">${zone.full(time, 6)}</time>`}${messages && html`<pre>${messages.map((line) => html`<span>${line.trim()}\n</span>`)}</pre>`}</div>`;
}

/** Frame numbers are a file's own, so each capture has its filter. Every version of Wireshark takes this form. */
function renderFilters({ shorten, result }: Page, evidence: readonly Evidence[]): Content {
  const framed = evidence.filter(({ frame }) => Number.isInteger(frame));
  return [...new Set(framed.map(({ file }) => file))].map((file) => {
    const frames = new Set(framed.filter((each) => each.file === file).map(({ frame }) => Number(frame)));
    const filter = [...frames].sort((a, b) => a - b).map((frame) => `frame.number == ${frame}`);
    return html`<div class="filter"><code>${filter.join(" || ")}</code> ${result.inputs.length > 1 && html`<span class="dim">in ${shorten(file)}</span> `}<button type="button" hidden>Copy</button></div>`;
  });
}
