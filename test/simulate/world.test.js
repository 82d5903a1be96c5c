import { describe, expect, test } from "vitest";
import { LiveWorld } from "../../src/simulate/live-world.ts";
import { VirtualWorld } from "../../src/simulate/virtual-world.ts";

const services = [{ name: "gate", address: { address: 0x0a000001, port: 7 } }];
const FLAGS = { 2: "SYN", 18: "SYN+ACK", 16: "ACK", 17: "FIN", 20: "RST" };
const summary = ({ bytes }) =>
  `${bytes.readUInt16BE(34) === 7 ? "<" : ">"}${FLAGS[bytes[47]] ?? bytes.subarray(54).toString()}`;
const OPENING = [">SYN", "<SYN+ACK", ">ACK"];

describe.each([
  ["virtual", VirtualWorld],
  ["live", LiveWorld],
])("the %s world", (_, Kind) => {
  async function play(script) {
    const [frames, told] = [[], []];
    const live = { speed: 1e6, quickClock: true, host: "127.0.0.1", port: 0 };
    const outputs = { record: (frame) => frames.push(frame), tell: (text) => told.push(text) };
    const world = new Kind({ start: 0, seed: 1, patience: 20, services, ...outputs, ...live });
    await world.open?.();
    await world.run(() => script(world, world.service("gate"))).finally(() => world.close?.());
    return { frames: frames.map(summary), told };
  }

  test("records a conversation and its close", async () => {
    const closes = [];
    const { frames } = await play(async (world, gate) => {
      gate.listen((link) => {
        link.onData = (bytes) => link.write(Buffer.from(`re:${bytes}`));
        link.onClose = (how) => closes.push(how);
      });
      const link = await world.connect("gate");
      link.onData = () => link.end();
      link.write(Buffer.from("hello"));
      await world.sleep(60_000);
    });
    expect(frames).toEqual([...OPENING, ">hello", "<re:hello", ">FIN", "<FIN"]);
    expect(closes).toEqual([{ by: "peer", reset: false }]);
  });

  test("refuses, stops, listens again and resets", async () => {
    const { frames } = await play(async (world, gate) => {
      expect(await world.connect("gate")).toBeUndefined();
      gate.stop();
      expect(await world.connect("gate")).toBeUndefined();
      gate.listen((link) => world.after(30_000, () => link.reset()));
      const link = await world.connect("gate");
      expect(await new Promise((resolve) => Object.assign(link, { onClose: resolve }))).toEqual({
        by: "peer",
        reset: true,
      });
    });
    expect(frames.slice(0, 2)).toEqual([">SYN", "<RST"]);
    expect(frames.slice(-4)).toEqual([...OPENING, "<RST"]);
  });

  test("runs timers in order, and gives up on a client that does nothing", async () => {
    const order = [];
    const { told } = await play(async (world) => {
      for (const second of [5, 1, 4, 2, 3]) world.after(second * 1000, () => order.push(second));
      world.after(1500, () => order.push("cancelled")).cancel();
      expect(await world.waitFor(() => order.length === 5, { within: 60_000 })).toBe(true);
      expect(await world.waitFor(() => false, { prompt: "log on" })).toBe(false);
    });
    expect(order).toEqual([1, 2, 3, 4, 5]);
    expect(told).toEqual(["Waiting for the client to log on", "The client did not log on; going on"]);
  });

  test("ends with the error of any task", async () => {
    const broken = play(async (world) => {
      world.spawn(() => Promise.reject(new Error("broken")));
      await world.sleep(1000);
    });
    await expect(broken).rejects.toThrow("broken");
  });
});
