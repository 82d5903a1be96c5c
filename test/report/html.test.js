import { spawnSync } from "node:child_process";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { renderHtml } from "../../src/report/html/index.ts";
import { prepare } from "../../src/run/prepare.ts";
import { Session } from "../../src/run/session.ts";
import { MOST_MARKS_OF_A_KIND, Track } from "../../src/timeline/lane.ts";
import { MOST_PERIODS } from "../../src/timeline/rate.ts";
import { pcap } from "../support/captures.js";
import { file, folder } from "../support/files.js";
import * as fix from "../support/fix.js";
import { checkOf } from "../support/judging.js";
import { judge, mmdh } from "../support/mmdh.js";
import * as opra from "../support/opra.js";

const kinds = ({ marks }) => [...new Set(marks.map(({ kind }) => kind))].sort();

async function run(checklist, frames, options) {
  const session = new Session(await prepare({ checklist, ...options }));
  const result = session.finish(await session.read([file("day.pcap", pcap(frames))]));
  await session.exhibits.addTo(result);
  return result;
}

const RECOVERY = mmdh((script) => {
  script.connect().logon(0).stream(3).drop();
  script.wait(20);
  script.connect().logon(0, { from: script.last }).stream(3).close();
});

describe("the timeline", () => {
  test("has each OPRA line's outages, move and reset, and counts its messages", async () => {
    const { timeline, tables } = await opra.judge(opra.day(undefined, { from: "10:00", to: "10:30" }));
    expect(timeline.map(({ name }) => name)).toEqual(["line 1", "line 2", "line 3"]);
    expect(kinds(timeline[0])).toEqual(expect.arrayContaining(["move", "outage", "reset"]));
    const [{ quotes, zeroQuotes, trades }] = tables.lines;
    expect(timeline[0].messages).toBe(quotes + zeroQuotes + trades);
  });

  test("has an MMDH drop and the time away", async () => {
    expect((await judge(RECOVERY)).timeline.map(kinds)).toEqual([
      ["drop", "logon"],
      ["logon", "outage"],
    ]);
  });

  test.each([
    ["", "filled-gap"],
    ["resend-short", "gap"],
    ["reset", "reset"],
  ])("has a FIX session's outage with fault %j", async (fault, kind) => {
    const { timeline } = await fix.judge(fix.drill(fault, { sections: [1] }));
    expect(kinds(timeline.find(({ detail }) => detail === "order entry"))).toEqual(
      expect.arrayContaining(["drop", "outage", kind]),
    );
  });

  test("stays small however many gaps there are, and counts them all", () => {
    const track = new Track("line 1");
    for (let time = 0; time < 2e7; time += 100) {
      track.count(time, 2);
      track.mark({ kind: "gap", from: time, text: () => "a gap" });
    }
    const { marks, rate, messages } = track.lane();
    expect(marks.length).toBeLessThanOrEqual(MOST_MARKS_OF_A_KIND);
    expect(rate.counts.length).toBeLessThanOrEqual(MOST_PERIODS);
    expect([marks.reduce((sum, { count }) => sum + count, 0), messages]).toEqual([200_000, 400_000]);
  });
});

describe("report.html", () => {
  test("shows MMDH evidence decoded, with a filter for its frames", async () => {
    const result = await run("hkex-mmdh", RECOVERY);
    const [{ frame, messages }] = checkOf(result, "1.1", "logon-then-data").evidence;
    expect(messages).toEqual([expect.stringContaining("Logon Response (1102)")]);
    expect(renderHtml(result)).toContain(`frame.number == ${frame}`);
  });

  test("shows a FIX Logon without its password", async () => {
    const { frames } = fix.fix(({ session }) => {
      const entry = session("ITM", 19101);
      entry.logon("554=hunter2 9902=1");
      entry.send(0, "D", "11=A 48=FTSE");
    });
    const result = await run(fix.ID, frames, { set: fix.TAGS });
    expect(renderHtml(result)).toContain("Password(554)=***");
    expect(renderHtml(result)).not.toContain("hunter2");
  });

  test("gives lanes that are days apart an axis each, and does without a timeline", async () => {
    const result = await judge(RECOVERY);
    const later = JSON.parse(JSON.stringify(result.timeline).replaceAll("2026-07-20", "2026-07-23"));
    expect(renderHtml({ ...result, timeline: [...result.timeline, ...later] }).match(/class="panel"/g)).toHaveLength(2);
    expect(renderHtml({ ...result, timeline: undefined })).toContain("no line or connection");
  });

  const MARKUP = '"><img src=x><script>document.title="run"</script>';
  const marked = async () => {
    const result = await run("hkex-mmdh", RECOVERY);
    result.steps[0].title = result.timeline[0].name = result.timeline[0].marks[0].text = MARKUP;
    return renderHtml({ ...result, rehearsal: true, warnings: [MARKUP], firm: { name: MARKUP } });
  };

  test("keeps text as text, marks a rehearsal, and refers to nothing outside itself", async () => {
    const page = await marked();
    expect(page).not.toMatch(/<img|url\(|href="[^#]/);
    expect(page.match(/<script/g)).toHaveLength(1);
    expect(page).toContain("<title>REHEARSAL: ");
  });

  const browser = ["chromium", "chromium-browser", "google-chrome"].find(
    (name) => spawnSync(name, ["--version"]).status === 0,
  );

  test("opens in Chromium with its Copy buttons and no complaint", { timeout: 120_000 }, async ({ skip }) => {
    skip(!browser, "there is no Chromium on the PATH");
    const flags = ["--headless", "--no-sandbox", "--disable-background-networking", "--enable-logging=stderr"];
    const url = pathToFileURL(file("report.html", await marked())).href;
    const options = { encoding: "utf8", timeout: 100_000 };
    const { stdout, stderr } = spawnSync(
      browser,
      [...flags, `--user-data-dir=${folder()}`, "--dump-dom", url],
      options,
    );
    expect(stdout).toContain('<button type="button">Copy</button>');
    expect(stdout).toContain("<title>REHEARSAL: ");
    expect(stderr).not.toContain("CONSOLE");
  });
});
