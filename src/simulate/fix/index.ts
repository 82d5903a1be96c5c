import { listed, suggestion } from "../../base/words.js";
import { type Endpoint, parseEndpoint } from "../../net/address.js";
import { actOf } from "../faults.js";
import type { Production, Script, ScriptCue, Simulator } from "../simulator.js";
import { SERVICES } from "./acceptor.js";
import { ACTS, type Play, PORTS, type Subject } from "./acts.js";
import { Client } from "./client.js";
import { Exchange } from "./exchange.js";
import type { Mistake } from "./mistakes.js";
import { Stage } from "./stage.js";
import { Venue } from "./venue.js";

interface Flags {
  "available-value": string;
  "fix-version": string;
}

/** A failure and the recovery from it. It is played whole if any of its steps is chosen. */
interface Scene {
  subject: Subject;
  cues: ScriptCue[];
  plays: Play[];
}

const PORT = 9500;

function scenesOf(cues: readonly ScriptCue[]): Scene[] {
  const scenes: Scene[] = [];
  for (const cue of cues) {
    const { opens, within = [], takes = [], cast } = actOf(ACTS, cue);
    for (const key of Object.keys(cue.values))
      if (!takes.includes(key)) cue.spot.at("with", key).fail(`${cue.act} takes no "${key}"`, suggestion(key, takes));
    if (opens) scenes.push({ subject: opens, cues: [], plays: [] });
    const scene = scenes.at(-1);
    if (!scene || !(opens || within.includes(scene.subject))) {
      const openers = Object.keys(ACTS).filter((name) => within.includes(ACTS[name]?.opens as Subject));
      return cue.spot.at("act").fail(`${cue.act} is out of place`, `put it after ${listed(openers, "or")}`);
    }
    scene.cues.push(cue);
    if (cast) scene.plays.push(cast(cue));
  }
  return scenes;
}

/** The wire does not say whose a spell of unavailable contracts is, so spells are played as the judge will count them. */
function running(scenes: readonly Scene[], { firstSpell, loneSpell }: Venue["settings"]): Scene[] {
  const isChosen = ({ cues }: Scene): boolean => cues.some(({ chosen }) => chosen);
  const spells = scenes.filter(({ subject }) => subject === "contracts");
  const ordered = firstSpell === "router" ? spells : spells.toReversed();
  const counted = loneSpell ? [] : ordered.slice(0, ordered.findLastIndex(isChosen) + 1);
  return scenes
    .map((scene) => ordered[spells.indexOf(scene)] ?? scene)
    .filter((scene) => isChosen(scene) || counted.includes(scene));
}

async function perform(stage: Stage, scenes: readonly Scene[]): Promise<void> {
  const { entry, copy } = stage.exchange;
  for (const port of [entry, copy]) port.start();
  for (const { subject, cues, plays } of scenes) {
    const port = PORTS[subject] === entry.name ? entry : copy;
    if (!(await stage.awaitLogon(port))) continue;
    await stage.scene(cues.find(({ fault }) => fault)?.fault as Mistake | undefined, async () => {
      for (const play of plays) await play(stage, port);
    });
  }
  await stage.close();
}

function stage({ checklist, cues, flags, builtInClient }: Script<Flags>): Production {
  const venue = new Venue(checklist, flags["available-value"]);
  const scenes = running(scenesOf(cues), venue.settings);
  const version = flags["fix-version"] ?? "5.0";
  const used = SERVICES.filter((name) => scenes.some(({ subject }) => PORTS[subject] === name));
  const confirmed = cues.filter(({ act, step, chosen }) => chosen && act === "analyst-trades" && step.ask);
  let client: Client | undefined;
  return {
    services: SERVICES.map((name, index) => ({
      name,
      address: parseEndpoint(`192.0.2.9:${PORT + index}`) as Endpoint,
    })),
    settings: venue.placeholders,
    briefing: venue.briefing(),
    answers: Object.fromEntries(confirmed.map(({ step }) => [step.id, { answer: step.passes[0] ?? "yes" }])),
    exchange(world) {
      if (builtInClient) client = new Client(world, venue, version === "5.0" ? "FIXT.1.1" : `FIX.${version}`);
      return perform(new Stage(world, new Exchange(world, venue), client), scenes);
    },
    async client() {
      await Promise.all(used.map((name) => client?.stayConnected(name)));
    },
  };
}

export const simulator: Simulator = { acts: ACTS, port: PORT, stage };
