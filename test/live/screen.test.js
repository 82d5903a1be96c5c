import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { pcap } from "../support/captures.js";
import { CLI, folder } from "../support/files.js";
import { drill, ID, TAGS } from "../support/fix.js";
import { stepOf } from "../support/judging.js";
import { eventually } from "../support/watching.js";

test("at a terminal, keys answer, mark and note while the capture comes by a pipe", async ({ skip }) => {
  skip(spawnSync("tmux", ["-V"]).status !== 0, "this needs tmux");
  const cwd = folder({ "day.pcap": pcap(drill().frames) });
  const tmux = (...args) =>
    spawnSync("tmux", ["-u", "-L", `certsheet-${process.pid}`, "-f", "/dev/null", ...args], { cwd, encoding: "utf8" })
      .stdout;
  onTestFinished(() => tmux("kill-server"));
  const sets = TAGS.map((tag) => `--set ${tag}`).join(" ");
  const command = `(cat day.pcap; sleep 300) | CI= "${process.execPath}" "${CLI}" watch ${ID} - ${sets} --out out`;
  tmux("new-session", "-d", "-x", "80", "-y", "24", command);
  const shows = (text) => eventually(() => tmux("capture-pane", "-p").includes(text));
  const press = (...keys) => tmux("send-keys", ...keys);

  await shows("a answer (1 pending)");
  expect(tmux("capture-pane", "-p")).toMatch(/\d\d:\d\d:\d\d UK time {2}CCG conformance.*● ITM/s);
  press("a");
  await shows("1 Success");
  press("1");
  await shows("24 passed");
  press("s", "2", "n", "=HYPERLINK(1) é", "Enter");
  await shows("note on step");
  await eventually(() => readFileSync(join(cwd, "out", "answers.yaml"), "utf8").includes("HYPERLINK"));
  press("C-c");
  await shows("Answer sheet:");
  const result = JSON.parse(readFileSync(join(cwd, "out", "result.json"), "utf8"));
  expect(result.verdict).toBe("pass");
  expect(stepOf(result, "2.1").note).toMatch(/^\[10:0\d:\d\d UK time\] section 2 began$/);
  expect(stepOf(result, "4.4")).toMatchObject({
    origin: "operator",
    note: expect.stringContaining("] =HYPERLINK(1) é"),
  });
});
