import { LiveWorld } from "./live-world.js";
import type { Rehearsal } from "./rehearsal.js";
import type { WorldOptions } from "./scheduler.js";

export interface LiveRun extends Pick<WorldOptions, "record" | "tell"> {
  speed?: number;
  host?: string;
  port?: number;
  /** Called once every port is open, with each service's "host:port". */
  ready?(services: Record<string, string>, world: LiveWorld): Promise<void> | void;
  /** Ends the rehearsal early. */
  signal?: AbortSignal;
}

/** Plays a rehearsal over real sockets. */
export async function playLive(rehearsal: Rehearsal, run: LiveRun): Promise<void> {
  const { record, tell, speed = 1, host = "127.0.0.1", port = rehearsal.simulator.port, signal } = run;
  const outlet = await rehearsal.production.outlet?.();
  // A real client's heartbeats and timestamps keep real time, so only a timetable is reason to quicken its clock.
  const quickClock = rehearsal.timetabled || rehearsal.builtInClient || rehearsal.production.quickClock === true;
  const transmit = outlet?.transmit.bind(outlet);
  const world = new LiveWorld({ ...rehearsal.worldOptions(record), tell, speed, quickClock, host, port, transmit });
  signal?.addEventListener("abort", () => world.halt());
  try {
    await world.open();
    const services = [...world.services].map(([name, { port }]) => [name, `${host}:${port}`]);
    await run.ready?.(Object.fromEntries(services), world);
    if (!signal?.aborted) await rehearsal.playIn(world);
  } finally {
    world.close();
    outlet?.close();
  }
}
