import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";

/** The table in docs/architecture.md, top to bottom. */
const ORDER = [
  ...readFileSync(new URL("../docs/architecture.md", import.meta.url), "utf8")
    .split("## ")[0]
    .matchAll(/^\| (`.*?) \|/gm),
].flatMap(([, names]) => names.match(/\w+/g));

const SRC = new URL("../src/", import.meta.url);
const IMPORTS = readdirSync(SRC, { recursive: true })
  .map((path) => path.replaceAll("\\", "/"))
  .filter((path) => path.endsWith(".ts") && path.includes("/"))
  .flatMap((from) =>
    [...readFileSync(new URL(from, SRC), "utf8").matchAll(/(?:from |import\()"(\.[^"]*)"/g)].map(([, to]) => ({
      from,
      to: posix.join(posix.dirname(from), to),
    })),
  );

const offending = (isWrong) =>
  IMPORTS.filter(({ from, to }) => isWrong(from.split("/"), to.split("/"))).map(
    ({ from, to }) => `${from} imports ${to}`,
  );

test("each folder imports only from those before it", () => {
  expect(IMPORTS.length).toBeGreaterThan(500);
  expect(
    offending(
      ([from], [to]) => !ORDER.includes(from) || !ORDER.includes(to) || ORDER.indexOf(to) > ORDER.indexOf(from),
    ),
  ).toEqual([]);
});

test("no protocol imports another, and checklists, the judge and the reports import none", () => {
  const ownOf = (path) => (path[0] === "protocols" && path.length > 2 ? path[1] : undefined);
  const neutral = (from, to) =>
    from[0] === "protocols"
      ? ownOf(from) && ownOf(from) !== ownOf(to)
      : ["checklist", "judge", "report"].includes(from[0]);
  expect(offending((from, to) => ownOf(to) && neutral(from, to))).toEqual([]);
});
