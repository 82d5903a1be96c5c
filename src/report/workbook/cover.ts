import type { Cell, Worksheet } from "exceljs";
import { formatNumbers } from "../../base/ranges.js";
import { byteSize, counted, grouped, listed } from "../../base/words.js";
import type { Zone } from "../../base/zone.js";
import type { Result } from "../../judge/result.js";
import { describeTotals } from "../wording.js";
import type { Layout } from "./layout.js";
import type { Rows } from "./rows.js";
import { BOLD, fitHeight, LABEL, setHeader, setText, setUpPage, setVerdict, TEXT, TITLE } from "./style.js";

const MOST_INPUTS = 40;

const inRun = (run: unknown): string => (run ? ` (run ${run})` : "");

/** Who tested what, when, on which inputs, and how it came out. */
export function writeCover(sheet: Worksheet, result: Result, layout: Layout, zone: Zone, rows: Rows): void {
  const { checklist, firm, inputs } = result;
  sheet.columns = [{ width: 24 }, { width: 70 }];
  sheet.views = [{ showGridLines: false }];
  setUpPage(sheet, result, layout.paper, "portrait");
  const title = sheet.addRow([]).getCell(1);
  setText(title, layout.title);
  title.font = TITLE;
  sheet.getRow(1).height = 24;
  if (result.rehearsal) {
    const banner = sheet.addRow([]).getCell(1);
    setText(banner, "REHEARSAL: judged on simulated traffic. Not for submission.");
    banner.font = { ...BOLD, size: 11, color: { argb: "FF9C0006" } };
  }

  const heading = (text: string): void => {
    sheet.addRow([]);
    const row = sheet.addRow([]);
    setHeader(row.getCell(1), text);
    setHeader(row.getCell(2), "");
  };
  const entry = (label: string, text: string | null | undefined): Cell => {
    const row = sheet.addRow([]);
    for (const [index, value] of [label, text ?? ""].entries()) {
      row.getCell(index + 1).style = index === 0 ? LABEL : TEXT;
      setText(row.getCell(index + 1), value);
    }
    fitHeight(row);
    return row.getCell(2);
  };
  const ifAny = (label: string, text: string | null | undefined): unknown => text && entry(label, text);

  heading("Firm");
  entry("Name", firm.name);
  entry("Contact", firm.contact);
  entry("Phone", firm.phone);
  ifAny("Email", firm.email);

  heading("Test");
  entry("Script", checklist.title);
  ifAny("Source", checklist.source);
  const days = [...new Set(inputs.flatMap(({ from }) => (from ? zone.date(from) : [])))];
  entry("Test date", checklist.date ?? listed(days));
  ifAny("Role", checklist.role);
  const lines = result.tables.lines ?? [];
  const linesOf = (run: unknown): string =>
    formatNumbers(lines.filter((row) => row.run === run).map(({ line }) => Number(line))) + inRun(run);
  ifAny("Lines judged", [...new Set(lines.map(({ run }) => run))].map(linesOf).join("\n"));
  entry("Times", zone.label === zone.name ? zone.name : `${zone.label} (${zone.name})`);

  heading("Result");
  setVerdict(entry("Overall", ""), result.verdict);
  entry("Steps", describeTotals(result.totals));
  const ids = (chosen: Result["steps"]): string => listed(chosen.map(({ id }) => id));
  ifAny("Failed", ids(result.steps.filter(({ verdict }) => verdict === "fail")));
  ifAny("Undecided", ids(result.steps.filter(({ verdict }) => verdict === "not-observed" || verdict === "pending")));
  ifAny("Decided by the operator", ids(result.steps.filter(({ origin }) => origin === "operator")));
  ifAny("Merged from", result.runs && `${counted(result.runs.length, "run")}, which the next sheet lists`);
  const retested = result.steps.filter(({ verdict, otherAttempts = [] }) =>
    otherAttempts.some((other) => verdict === "pass" && other.verdict === "fail"),
  );
  ifAny("Passed after a failure", ids(retested));
  ifAny("Left out of this run", listed(checklist.omitted));
  const changed = result.settings.filter(({ origin }) => origin !== "default");
  ifAny("Settings changed", changed.map(({ name, value, run }) => `${name} = ${value}${inRun(run)}`).join("\n"));
  entry(
    "Basis",
    'A verdict of origin "Wire" rests on the traffic in the inputs, and says nothing of what an application did with it.',
  );
  entry(
    result.runs ? "Merged" : "Judged",
    `${zone.full(result.judgedAt)}, by certsheet ${result.certsheet} with checklist ${checklist.id}`,
  );

  heading("Inputs");
  inputs.slice(0, MOST_INPUTS).forEach(({ file, bytes, frames, log, from, to, run }, index) => {
    const span = from && to ? `, ${zone.span(from, to)}` : "";
    entry(
      String(index + 1),
      `${rows.shorten(file)}${inRun(run)}\n${byteSize(bytes)}, ${counted(frames, log ? "line" : "frame")}${span}`,
    );
  });
  if (inputs.length > MOST_INPUTS)
    entry("", `and ${grouped(inputs.length - MOST_INPUTS)} more, which result.json lists`);
  ifAny(
    "Other frames, skipped",
    listed(Object.entries(result.skipped).map(([kind, count]) => `${grouped(count)} ${kind}`)),
  );

  if (result.warnings.length > 0) heading("Warnings");
  for (const [index, warning] of result.warnings.entries()) entry(String(index + 1), rows.shorten(warning));

  heading("Sign-off");
  for (const label of ["Name", "Signature", "Date"]) sheet.getRow(Number(entry(label, "").row)).height = 24;
}
