import { MINUTE, type Millis, SECOND } from "../../base/time.js";
import { type Endpoint, parseEndpoint } from "../../net/address.js";
import { actOf } from "../faults.js";
import type { Script, ScriptCue, Simulator } from "../simulator.js";
import type { World } from "../world.js";
import { type Act, checkKeys, type Scene } from "./acts/act.js";
import { DATA_ACTS } from "./acts/data.js";
import { LOGON_ACTS } from "./acts/logon.js";
import { RECOVERY_ACTS } from "./acts/recovery.js";
import { DEFAULT_PASSWORD, type Options, optionsOf } from "./options.js";
import { NODES } from "./server.js";
import { type LogonFault, Stage } from "./stage.js";

const ACTS: Readonly<Record<string, Act>> = { ...LOGON_ACTS, ...DATA_ACTS, ...RECOVERY_ACTS };
const ADDRESSES = { primary: "192.0.2.50:55100", secondary: "198.51.100.50:55100" };
/** Between the sessions of the built-in client. The firm's own sets its own pace. */
const INTERMISSION: Millis = 2 * MINUTE;

/** One of HKEX's test sessions, which is a section of the checklist. */
interface Session {
  title: string | undefined;
  scenes: { cue: ScriptCue; play: Scene }[];
}

/** Of two steps that are alternatives, the one with the fault is played, or else the one for the configuration. */
function isPlayed(cue: ScriptCue, cues: readonly ScriptCue[], { configuration }: Options): boolean {
  const other = cues.find(({ step, chosen }) => chosen && step.id === cue.step.instead);
  if (!cue.chosen || !other || cue.fault) return cue.chosen;
  return !other.fault && (cue.values.configuration ?? configuration) === configuration;
}

function sessionsOf({ checklist, cues }: Script, options: Options): Session[] {
  const scenes = cues.map((cue) => {
    const act = actOf(ACTS, cue);
    checkKeys(act, cue);
    return { cue, play: act.plan(cue) };
  });
  const played = scenes.filter(({ cue }) => isPlayed(cue, cues, options));
  return [undefined, ...checklist.sections]
    .map((section) => ({
      title: section && `Session ${section.id}: ${section.title}`,
      scenes: played.filter(({ cue }) => cue.step.section === section?.id),
    }))
    .filter((session) => session.scenes.length > 0);
}

function logonFaultOf(cues: readonly ScriptCue[]): LogonFault | undefined {
  const cue = cues.find(({ fault }) => fault);
  if (!cue?.fault) return undefined;
  const { status, clientFaults = {} } = actOf(ACTS, cue);
  return status !== undefined && cue.fault in clientFaults ? { name: cue.fault, status } : undefined;
}

async function play(world: World, script: Script, options: Options, sessions: readonly Session[]): Promise<void> {
  const logonFault = logonFaultOf(script.cues);
  const stage = new Stage(world, options, script.builtInClient, logonFault);
  for (const [index, { title, scenes }] of sessions.entries()) {
    if (index > 0 && script.builtInClient) await world.sleep(INTERMISSION);
    if (title) world.tell(title);
    stage.openSession();
    for (const [place, { cue, play }] of scenes.entries()) {
      const { step, act } = cue;
      const alike = scenes.slice(place).findIndex((scene) => scene.cue.act !== act);
      const last = scenes.at(alike < 0 ? -1 : place + alike - 1)?.cue.step;
      if (scenes[place - 1]?.cue.act !== act)
        world.tell(last === step ? `${step.id} ${step.title}` : `${step.id} to ${last?.id}`);
      stage.fault = logonFault ? undefined : cue.fault;
      await play(stage);
    }
    stage.fault = undefined;
    await stage.closeSession();
  }
  // Lets the last close be recorded.
  await world.sleep(SECOND / 4);
}

function briefingOf({ username, password, anyPassword, edition, conventions, interval }: Options): string[] {
  const secret = password === DEFAULT_PASSWORD ? `password ${password}` : "the password from --password";
  const keys = `keys are ${conventions.byteOrder}-endian`;
  return [
    `Username ${username}, ${anyPassword ? "any password" : secret}. Edition ${edition}, HeartBtInterval ${interval / SECOND}.`,
    anyPassword
      ? `The ${keys}, and the client's is not read.`
      : `The ${keys}, and passwords are AES-256-CFB${conventions.cfbSegment}. If the right one is refused, try --any-password.`,
  ];
}

export const simulator: Simulator = {
  acts: ACTS,
  port: 9400,
  stage(script) {
    const options = optionsOf(script);
    const sessions = sessionsOf(script, options);
    return {
      services: NODES.map((name) => ({ name, address: parseEndpoint(ADDRESSES[name]) as Endpoint })),
      briefing: briefingOf(options),
      exchange: (world) => play(world, script, options, sessions),
    };
  },
};
