import { expect, test, vi } from "vitest";
import { follow } from "../../src/live/follow.ts";
import { folder } from "../support/files.js";
import { eventually } from "../support/watching.js";

// Permissions do not stop root, so the refusal is made here.
const disk = vi.hoisted(() => ({ refusals: 0 }));
vi.mock("node:fs/promises", async (original) => {
  const real = await original();
  const denied = Object.assign(new Error(), { code: "EACCES" });
  return { ...real, open: (...args) => (disk.refusals++ < 3 ? Promise.reject(denied) : real.open(...args)) };
});

test("a file in a followed folder that cannot be read is warned of once, and is read when it can be", async () => {
  const port = { hold: () => () => {}, warn: vi.fn(), fail: vi.fn(), read: vi.fn((bytes) => bytes.close()) };
  const source = await follow([folder({ "a.log": "text" })], port, () => false);
  await eventually(() => port.read.mock.calls.length > 0);
  source.stop();
  expect(port.warn.mock.calls).toEqual([[expect.stringContaining("permission denied")]]);
});
