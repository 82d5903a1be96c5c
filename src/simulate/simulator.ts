import type { Millis } from "../base/time.js";
import type { Checklist, Cue, Step } from "../checklist/model.js";
import type { Site } from "../checklist/site.js";
import type { Endpoint } from "../net/address.js";
import type { Addresses } from "../protocols/protocol.js";
import type { ServicePlan, World } from "./world.js";

/** One thing that happens in a test, which a checklist's step names under `rehearse`. */
export interface ActInfo {
  /** What the exchange can get wrong, by name. Each must fail the act's step and no other. */
  faults: Readonly<Record<string, string>>;
  /** The same for the built-in client. */
  clientFaults?: Readonly<Record<string, string>>;
  /** False where a fault does not suit this step, role or setting. */
  offers?(fault: string, cue: Cue, checklist: Checklist, step: Step): boolean;
}

export interface ScriptCue extends Cue {
  step: Step;
  /** False for a step that --only, --section or --role leaves out. */
  chosen: boolean;
  /** The act's own name for the fault, on the one cue that has it. */
  fault: string | undefined;
}

/** What a simulator is asked to play. */
export interface Script<Flags = Readonly<Record<string, unknown>>> {
  /** With the chosen steps only. */
  checklist: Checklist;
  /** Of every step, in the checklist's order. */
  cues: readonly ScriptCue[];
  site: Site | undefined;
  /** The command's flags, with those of the simulator's flags.ts. Any may be absent. */
  flags: Partial<Flags>;
  live: boolean;
  /** False when the firm's own application is the client. */
  builtInClient: boolean;
}

/** One rehearsal, ready to run once. */
export interface Production {
  services: readonly ServicePlan[];
  /** When it begins. A live script with no timetable begins now, whatever this says. */
  start?: Millis;
  /** What judging it needs, as a user would type it. It goes into NAME.site.yaml over the user's own. */
  settings?: Readonly<Record<string, string>>;
  addresses?: Addresses;
  /** Files that go beside the capture, as NAME + `suffix`, by the setting that names each. */
  attachments?: Readonly<Record<string, { suffix: string; text: string }>>;
  /** True if no client can tell the script's clock from the real one, so that --speed may always quicken it. */
  quickClock?: boolean;
  /** By step, what the built-in client's operator would answer. Never used for the firm's own client. */
  answers?: Readonly<Record<string, { answer: string; note?: string }>>;
  /** Lines for the operator before a live start: user names, comp ids. */
  briefing?: readonly string[];
  /** For a side that sends datagrams. It is opened only in a live rehearsal. */
  outlet?(): Promise<Outlet>;
  /** The rehearsal ends when this does. */
  exchange(world: World): Promise<void>;
  /** Started just after `exchange`. It may run for ever. */
  client?(world: World): Promise<void>;
}

export interface Outlet {
  transmit(source: Endpoint, destination: Endpoint, payload: Uint8Array): Promise<void>;
  close(): void;
}

export interface Simulator {
  acts: Readonly<Record<string, ActInfo>>;
  /** The first of its live ports, unless --port says otherwise. */
  port: number;
  /** Checks the flags and the cues' values. Opens nothing. */
  stage(script: Script): Production | Promise<Production>;
}
