import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Rehearsal } from "../../../src/simulate/rehearsal.ts";
import { file } from "../../support/files.js";
import { ID, judge } from "../../support/fix.js";
import { checkOf, failed, stepOf, verdicts } from "../../support/judging.js";
import { rehearse, unpassed } from "../../support/rehearsal.js";

const wire = (frames) => Buffer.concat(frames.map(({ bytes }) => bytes)).toString("latin1");
const CHECKLIST = readFileSync(new URL(`../../../checklists/${ID}.yaml`, import.meta.url), "utf8");

test.each([
  { "fix-version": "4.2" },
  { "fix-version": "4.4", seed: 2 },
  { set: ["gtcSurvives=no"] },
  { set: ["contractTag=7003", "orderSession=ITM", "dropCopySession=COPY"] },
  ...["1", "2", "3", "4"].map((section) => ({ section: [section] })),
  ...["1.1", "1.6", "2.7", "3.4", "4.3"].map((step) => ({ only: [step] })),
])("the rehearsal passes with %j", async (options) => {
  expect(unpassed((await rehearse(ID, options)).result)).toEqual([]);
});

test("without cancel on disconnect every order stays, there is still something to retrieve, and faults still show", async () => {
  const set = ["cancelOnDisconnect=no"];
  const { result, frames } = await rehearse(ID, { set });
  expect([unpassed(result), stepOf(result, "1.3").answer]).toEqual([[], "Active"]);
  expect(checkOf(result, "1.6", "missed-messages").observed).toContain("1 replayed");
  expect(wire(frames)).not.toContain("\x019902=");
  for (const step of ["1.3", "3.3"])
    expect(failed((await rehearse(ID, { set, fault: `wrong-limit-orders@${step}` })).result)).toEqual([step]);
});

test("where the Trading Engine is to fail first, it does", async () => {
  const options = { set: ["firstSpell=engine"], fault: "status-rejected@3.6" };
  expect(failed((await rehearse(ID, options)).result)).toEqual(["3.6"]);
});

test("placeholders are marked for the operator and on the wire, and the user's own tags replace them", async () => {
  const briefing = async (options) => (await Rehearsal.of({ checklist: ID, ...options })).production.briefing.join();
  expect(await briefing()).toMatch(/9902 \(PLACEHOLDER; set cancelOnDisconnectTag\).*9901 \(PLACEHOLDER/);
  expect(wire((await rehearse(ID)).frames)).toContain("tag 9901 is a placeholder");

  const set = ["availabilityTag=7001", "unavailableValue=HALT", "cancelOnDisconnectTag=7002"];
  await expect(rehearse(ID, { set })).rejects.toThrow("--available-value");
  const own = { set, "available-value": "OPEN" };
  const { frames, result } = await rehearse(ID, own);
  expect(unpassed(result)).toEqual([]);
  expect(wire(frames)).toContain("\x017001=OPEN");
  expect(wire(frames) + (await briefing(own))).not.toMatch(/990[12]=|placeholder/i);
  await expect(rehearse(ID, { set: ["availabilityTag=0"] })).rejects.toThrow("not a FIX tag");
});

test("a seed gives the same frames each time, and another seed others", async () => {
  const [a, b, c] = await Promise.all([5, 5, 6].map(async (seed) => wire((await rehearse(ID, { seed })).frames)));
  expect([a === b, a === c]).toEqual([true, false]);
});

/** Plays it with a built-in client that `hinder` may hold back, by wrapping the world's `connect`. */
async function hindered(hinder) {
  const [frames, told] = [[], []];
  const rehearsal = await Rehearsal.of({ checklist: ID });
  const { client } = rehearsal.production;
  rehearsal.production.client = (world) => {
    const connect = world.connect.bind(world);
    world.tell = (text) => told.push(text);
    world.connect = async (name) => (hinder(name, told) ? undefined : connect(name));
    return client(world);
  };
  await rehearsal.play((frame) => frames.push(frame));
  return { told, frames };
}

test("a client that never comes back passes nothing of order entry after the failure, and is waited for once", async () => {
  const { frames, told } = await hindered((name, said) => name === "order-entry" && said.includes("The CCG fails"));
  const passed = Object.entries(verdicts(await judge({ frames }))).filter(([, verdict]) => verdict === "pass");
  expect(passed.map(([id]) => id)).toEqual(["1.1", "1.2", "4.1", "4.2", "4.3"]);
  expect(told.filter((text) => text.includes("did not"))).toEqual([expect.stringContaining("reconnect")]);
});

test.each([
  ["rehearse: logon", "rehearse: resend", "resend is out of place"],
  ["after: 20s", "after: soon", '"soon" is not a duration'],
  ["after: 20s", "afer: 20s", 'takes no "afer"'],
  ["into: restored", "into: restord", "which contract"],
])("a checklist with %s changed to %s is refused", async (from, to, message) => {
  await expect(rehearse(file("mine.yaml", CHECKLIST.replace(from, to)))).rejects.toThrow(message);
});
