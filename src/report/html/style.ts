/** The report's only style and script. Nothing is fetched, and the script only adds the Copy buttons. */

export const STYLE = `
:root { --ink: #1c2330; --dim: #566072; --rule: #d6dbe3; --wash: #f3f5f8; --pass: #146c36; --fail: #b3191f; --open: #855400; color-scheme: light }
* { box-sizing: border-box; -webkit-print-color-adjust: exact; print-color-adjust: exact }
body { max-width: 1080px; margin: 0 auto; padding: 28px 24px 64px; background: #fff; color: var(--ink); font: 14px/1.45 system-ui, "Segoe UI", sans-serif; overflow-wrap: break-word }
h1 { margin: 0 0 6px; font-size: 1.7em; line-height: 1.2 }
h2 { margin: 2em 0 .6em; padding-bottom: .25em; border-bottom: 2px solid var(--ink); font-size: 1.25em }
h3 { margin: 1.2em 0 .5em; font-size: 1.05em }
h4 { margin: 0 0 .3em; font-size: 1em }
h2, h3, h4, .section, .legend { break-after: avoid }
a { color: inherit; text-decoration-color: #a9b2c1; text-underline-offset: 2px }
nav { display: flex; flex-wrap: wrap; gap: 4px 20px; margin-top: 14px }
code, pre { font: .88em/1.45 ui-monospace, Consolas, "DejaVu Sans Mono", monospace; overflow-wrap: anywhere }
pre { margin: 2px 0 0; padding: 4px 8px; background: var(--wash); white-space: pre-wrap }
pre span { display: block; padding-left: 2em; text-indent: -2em }
dl { display: grid; grid-template-columns: 7.5em minmax(0, 1fr); gap: 2px 12px; margin: 0 }
dt, .dim { color: var(--dim) }
dd { margin: 0; white-space: pre-line }
.wide { overflow-x: auto }
table { width: 100%; margin: 10px 0; border-collapse: collapse; font-size: .95em }
th, td { padding: 4px 10px 4px 0; border-bottom: 1px solid var(--rule); text-align: left; vertical-align: top }
thead th { color: var(--dim); font-weight: 600 }
tr, .chart, .exhibit, .filter { break-inside: avoid }
.number { text-align: right; font-variant-numeric: tabular-nums }
.section th { padding-top: 12px }
.id, .place, time { white-space: nowrap }
.id { font-weight: 600 }
.answer { min-width: 9em }
.pass { --tone: var(--pass); --tint: #e2f4e7 }
.fail { --tone: var(--fail); --tint: #fde6e6 }
.not-observed, .pending, .incomplete { --tone: var(--open); --tint: #fff2d0 }
.not-applicable { --tone: var(--dim); --tint: var(--wash) }
.badge { padding: 1px 7px; border-radius: 4px; background: var(--tint); color: var(--tone); font-size: .9em; font-weight: 600; white-space: nowrap }
.overall { margin: 10px 0 14px; font-size: 1.2em }
.rehearsal { margin: 0 0 16px; padding: 8px 12px; border: 2px solid var(--fail); color: var(--fail); font-weight: 700 }
.warnings { margin: 0; padding-left: 1.3em }
.step { margin-top: 22px; padding-left: 14px; border-left: 4px solid var(--tone) }
.step h3 { display: flex; gap: 10px; align-items: baseline; margin-top: 0; font-size: 1.1em }
.step .title { flex: 1 }
.step > dl { break-inside: avoid; break-after: avoid }
.finding { margin-top: 10px; padding-top: 8px; border-top: 1px solid var(--rule); break-inside: avoid }
.exhibit + .exhibit { margin-top: 4px }
#handler code { display: inline-block; min-width: 9em }
.samples table { margin: 4px 0; font-size: .9em }
.samples td:first-child { width: 22% }
.filter code { -webkit-user-select: all; user-select: all }
button { padding: 0 8px; border: 1px solid #a9b2c1; border-radius: 4px; background: #fff; color: inherit; font: inherit; font-size: .85em; cursor: pointer }
.legend { display: flex; flex-wrap: wrap; gap: 2px 16px; margin: 0; padding: 0; list-style: none; font-size: .9em }
.legend svg { width: 16px; margin-right: 5px; vertical-align: -3px }
.chart svg { display: block; min-width: 720px; margin-bottom: 8px; font-size: 11px }
svg text { fill: var(--ink) }
svg .dim, svg .tick { fill: var(--dim); font-size: 10px }
.tick { text-anchor: middle }
.label { text-anchor: end }
.grid, .edge { fill: none; stroke: var(--rule) }
.edge { stroke: #7a8496; stroke-dasharray: 2 3; pointer-events: none }
.span { fill: #e9eef6 }
.rate { fill: #9db8de }
.window rect { fill: var(--tint); stroke: #fff }
.window path { stroke: var(--tone); stroke-width: 2 }
.window text { fill: var(--tone) }
.mark { stroke: #fff; stroke-width: 1.5; paint-order: stroke }
.mark.outage { fill: #f6c667; stroke: var(--open); stroke-width: .6; paint-order: normal }
.mark.gap, .mark.drop { fill: #cf1420 }
.mark.filled-gap { fill: #fff; stroke: #1c2330; stroke-width: 2.4 }
.mark.reset { fill: #6a2cb8 }
.mark.move { fill: #0b6e80 }
.mark.recovery { fill: #1f52b5 }
.mark.logon { fill: var(--pass) }
.mark.note { fill: var(--dim) }
@media screen and (max-width: 600px) { body { padding: 16px 12px } dl { grid-template-columns: 5.5em minmax(0, 1fr) } .exhibit .place, time { white-space: normal } }
@page { margin: 16mm 13mm; @bottom-right { content: counter(page) " of " counter(pages); font: 8pt sans-serif } }
@media print {
  body { max-width: none; padding: 0; font-size: 8.5pt }
  nav, button { display: none }
  a { text-decoration: none }
  .wide { overflow: visible }
  .chart svg { min-width: 0 }
}
`;

/** A page that is printed alone must say so too. */
export const REHEARSAL_STYLE = `@page { @top-center { content: "REHEARSAL: simulated traffic, not for submission"; color: #b3191f; font: bold 9pt sans-serif } }\n`;

export const SCRIPT = `
for (const button of document.querySelectorAll(".filter button")) {
  button.hidden = false;
  button.addEventListener("click", async () => {
    const code = button.parentElement.querySelector("code");
    getSelection().selectAllChildren(code);
    const copied = await navigator.clipboard?.writeText(code.textContent).then(() => true, () => false);
    button.textContent = copied || document.execCommand("copy") ? "Copied" : "Selected";
    setTimeout(() => { button.textContent = "Copy"; }, 1500);
  });
}
`;
