import { expect, test } from "vitest";
import { prepare } from "../../src/run/prepare.ts";
import { Commentary } from "../../src/simulate/commentary.ts";
import { Rehearsal } from "../../src/simulate/rehearsal.ts";

test("a live rehearsal goes on while a session that a setting names has yet to log on", async () => {
  const options = { checklist: "nyse-ccg-failure-recovery", section: ["4"] };
  const frames = [];
  await (await Rehearsal.of(options)).play((frame) => frames.push(frame));
  const commentary = new Commentary(await prepare({ ...options, set: ["dropCopySession=FIRM-DC"] }), "live.pcapng");
  const told = frames.flatMap((frame) => {
    commentary.frame(frame);
    return commentary.news().map(({ id, verdict }) => `${id} ${verdict}`);
  });
  expect(told).toEqual(expect.arrayContaining(["4.1 pass", "4.2 pass", "4.3 pass"]));
});
