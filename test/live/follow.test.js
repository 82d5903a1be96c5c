import { appendFileSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { pcap } from "../support/captures.js";
import { folder } from "../support/files.js";
import { drill, ID, judgeFiles, quickfixLogs, TAGS } from "../support/fix.js";
import { between, day } from "../support/opra.js";
import { eventually, findings, rerun, watching } from "../support/watching.js";

const DAY = day();
const ARGS = [ID, ...TAGS.flatMap((tag) => ["--set", tag])];

test.each([
  ["renamed away", (path, bytes) => [renameSync(path, `${path}.old`), writeFileSync(path, bytes)]],
  ["written afresh", (path, bytes) => writeFileSync(path, bytes)],
  ["continued as tcpdump -C does", (path, bytes) => writeFileSync(`${path}1`, bytes)],
])("a capture that grows and is then %s is read once and whole", async (_, rotate) => {
  const path = join(folder(), "day.pcap");
  const watch = watching(["opra-failover-2026", "--only", "2-8", "--follow", path]);
  await watch.sees(/waiting for/);
  const first = pcap(between(DAY, "08:00", "09:40"));
  writeFileSync(path, first.subarray(0, 10_001));
  await watch.sees(/"id":"2"/);
  appendFileSync(path, first.subarray(10_001));
  await watch.sees(/"id":"4"/);
  rotate(path, pcap(between(DAY, "09:40", "12:00")));
  await watch.sees(/"id":"8"/);
  const { status, result } = await watch.ends("SIGINT");
  expect([status, result.inputs[0].frames]).toEqual([0, DAY.length]);
});

test("an engine's logs are copied as they grow, through kill -9 and --resume", async () => {
  const logs = quickfixLogs(drill());
  const whole = await judgeFiles([folder(logs)]);
  const early = quickfixLogs({
    records: drill().records.filter(({ time }) => time < Date.parse(whole.steps[4].answer) + 500),
  });
  const live = folder(early);
  const first = watching([...ARGS, "--follow", live]);
  await first.sees(/"id":"1.5".*"pass"/);
  await first.ends("SIGKILL");

  const second = watching([ID, "--resume"], first);
  await second.sees(/watching/);
  for (const [name, text] of Object.entries(logs))
    appendFileSync(join(live, name), text.slice(early[name]?.length ?? 0));
  await second.sees(/"id":"4.3".*"pass"/);
  const copies = () =>
    readdirSync(join(first.out, "logs")).map((name) => [name, readFileSync(join(first.out, "logs", name), "utf8")]);
  await eventually(() => copies().every(([name, text]) => text === logs[name]));
  const { result } = await second.ends("SIGTERM");
  expect(Object.fromEntries(copies())).toEqual(logs);
  expect(findings(result)).toEqual(findings(whole));
  expect(findings(rerun(second, ARGS))).toEqual(findings(whole));
});

test("after --resume, the length in --until does not cut off what the logs already held", async () => {
  const first = watching([...ARGS, "--follow", folder(quickfixLogs(drill()))]);
  await first.sees(/"id":"4.3".*"pass"/);
  const before = await first.ends("SIGINT");
  const after = await watching([ID, "--resume", "--until", "1s"], first).ends();
  expect(findings(after.result)).toEqual(findings(before.result));
});
