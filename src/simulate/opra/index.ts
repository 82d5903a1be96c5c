import type { Simulator } from "../simulator.js";
import { ACTS } from "./acts.js";
import { rehearseOpra } from "./rehearsal.js";

export const simulator: Simulator = {
  acts: ACTS,
  port: 9300,
  stage({ checklist, cues }) {
    const broken = cues.find(({ fault }) => fault);
    const frames = [...rehearseOpra(checklist, { fault: broken && `${broken.fault}@${broken.step.id}` })];
    return {
      services: [],
      start: frames[0]?.time,
      async exchange(world) {
        for (const { time, bytes } of frames) {
          const view = Buffer.from(bytes);
          const end = (address: number, port: number) => ({
            address: view.readInt32BE(address),
            port: view.readUInt16BE(port),
          });
          await world.until(time);
          world.send(end(26, 34), end(30, 36), view.subarray(42));
        }
      },
    };
  },
};
