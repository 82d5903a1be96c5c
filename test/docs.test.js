import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { loadProtocol, PROTOCOL_IDS } from "../src/protocols/registry.ts";
import { validate } from "../src/schemas/validate.ts";
import { file } from "./support/files.js";
import { judgeFrames, stepOf, verdicts } from "./support/judging.js";
import { day, quote } from "./support/opra.js";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs")).flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : [])),
];
const read = (page) => readFileSync(join(ROOT, page), "utf8");
const yamlIn = (page) => [...read(page).matchAll(/```yaml\n(.*?)```/gs)].map(([, text]) => text);

test("the page of events and settings is what the code declares", async () => {
  const table = (head, rows) =>
    [head, head.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
  const typeOf = (type) => (Array.isArray(type) ? type.map((each) => `\`${each}\``).join(", ") : type);
  const parts = [
    "# Events and settings",
    "What [checklists](checklists.md) can match, for each protocol. Every event also has `time`. This page is generated from the code.",
  ];
  for (const id of PROTOCOL_IDS) {
    const { name, events, settings, tables } = await loadProtocol(id);
    const rows = Object.entries(settings).map(([key, each]) => [
      `\`${key}\``,
      typeOf(each.type),
      each.default ?? "",
      each.about,
    ]);
    parts.push(`## ${name}`, table(["Setting", "Type", "Default", "Meaning"], rows));
    for (const [type, { about, fields }] of Object.entries(events)) {
      const own = Object.entries(fields).map(([key, each]) => [`\`${key}\``, typeOf(each.type), each.about]);
      parts.push(`### \`${type}\``, about, ...(own.length > 0 ? [table(["Field", "Type", "Meaning"], own)] : []));
    }
    const columns = Object.entries(tables).map(([key, each]) => [`\`${key}\``, each.join(", ")]);
    parts.push(`### ${name} tables`, table(["Table", "Columns"], columns));
  }
  await expect(`${parts.join("\n\n")}\n`).toMatchFileSnapshot("../docs/events.md");
});

test.each(PAGES)("every link in %s leads somewhere", (page) => {
  const anchorsOf = (path) =>
    [...read(path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, target, anchor]) => {
    const path = target ? join(dirname(page), target) : page;
    return !existsSync(join(ROOT, path)) || (anchor && !anchorsOf(path).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test("the sample site file and routing table are valid", async () => {
  const samples = [yamlIn("docs/commands.md")[0], yamlIn("docs/opra.md")[0]];
  const checked = await Promise.all(samples.map((text) => validate(file("sample.yaml", text))));
  expect(checked.map(({ kind }) => kind)).toEqual(["site file", "routing table"]);
});

describe("the guide's worked example", () => {
  const drill = file("circuit-drill.yaml", yamlIn("docs/checklists.md")[0]);
  const cut = (fillAfter) =>
    day(({ line, when }) =>
      when("09:01", (time) => {
        const { publisher } = line(2);
        const lost = publisher.send(time, [quote()], "");
        publisher.send(time + 1, [quote()]);
        publisher.retransmit(time + fillAfter, lost);
      }),
    );

  test("passes when the gap is filled in time, and answers with the time of the cut", async () => {
    const result = await judgeFrames(drill, cut(3000));
    expect(verdicts(result)).toEqual({ 1: "pass", 2: "pass", 3: "pending" });
    expect(stepOf(result, 2).answer).toMatch(/^2026-07-25T13:01:00/);
  });

  test("fails when it is filled late, and is not observed when nothing was cut", async () => {
    expect(verdicts(await judgeFrames(drill, cut(9000)))[2]).toBe("fail");
    expect(verdicts(await judgeFrames(drill, day()))[2]).toBe("not-observed");
  });
});
