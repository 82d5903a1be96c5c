import { existsSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf, UserError } from "../base/errors.js";
import { makeFolder } from "../base/files.js";
import { HOUR, type Millis, SECOND } from "../base/time.js";
import { listed } from "../base/words.js";
import { loadChecklist } from "../checklist/load.js";
import type { Result } from "../judge/result.js";
import { recordedIn } from "../live/recorder.js";
import type { Source } from "../live/source.js";
import { loadProtocol } from "../protocols/registry.js";
import { ANSWERS_FILE } from "../report/as-used.js";
import { checkFolder, defaultFolder } from "../report/folder.js";
import { type Change, renderChange } from "../report/live.js";
import { screenOf } from "../report/screen.js";
import { layoutFrom } from "../report/workbook/layout.js";
import { Board } from "../run/board.js";
import { Exhibits } from "../run/exhibits.js";
import { readAndHash } from "../run/hashing.js";
import { type Prepared, prepare } from "../run/prepare.js";
import { Session } from "../run/session.js";
import { BEAT, Watch } from "../run/watch.js";
import { hasSource, parseUntil, scriptEnd, startSources } from "../run/watch-plan.js";
import {
  forgetWatch,
  hasWatch,
  keptOptions,
  loadState,
  saveState,
  type WatchOptions,
  type WatchState,
} from "../run/watch-state.js";
import { ANSWERS } from "./asking.js";
import { report } from "./judging.js";
import { print } from "./output.js";
import { OperatorDesk } from "./watch-desk.js";
import { Keys } from "./watch-keys.js";
import type { Display } from "./watch-screen.js";

export interface WatchFlags extends WatchOptions {
  out?: string;
  resume: boolean;
  until?: string;
  verbose: boolean;
  json: boolean;
}

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const KEPT_CHANGES = 50;

/** Runs a watch from its flags to its exit code. */
export async function watchAndReport(name: string, flags: WatchFlags): Promise<void> {
  const { prepared, folder, state } = await setUp(name, flags);
  const { checklist } = prepared;
  const layout = layoutFrom(prepared.layoutFile, checklist.protocol.tables);
  const until = flags.until === undefined ? undefined : parseUntil(flags.until, checklist);
  const { stdout, env } = process;
  const attended = stdout.isTTY && !flags.json && !env.CI && env.TERM !== "dumb";

  const changes: Change[] = [];
  let display: Display | undefined;
  const board = new Board(prepared.answers, (change) => {
    if (changes.push(change) > KEPT_CHANGES) changes.shift();
    if (flags.json) print(JSON.stringify(change));
    else if (!display) print(renderChange(change, checklist.zone, { ...screenOf(stdout), width: Infinity }));
  });
  const watch = new Watch(prepared, folder, board);
  board.attach(watch);
  watch.deadlineFrom = (start) => {
    const end = scriptEnd(checklist);
    warnOfWrongDay(prepared, start, board);
    return until?.(start) ?? (attended || start >= end ? Infinity : end);
  };

  // The first stop lets the sources hand over what they hold; a second does not wait for that.
  const sources: Source[] = [];
  let stopping = false;
  const stop = (): void => {
    if (stopping) watch.halt();
    else for (const source of sources) source.stop();
    stopping = true;
  };
  const save = (pid?: number): Promise<void> =>
    saveState(folder, { ...state, pid, marked: board.marked }).catch((error: unknown) => board.warn(messageOf(error)));
  const desk = new OperatorDesk(prepared, folder, board, () => save(process.pid), stop);
  const keys = new Keys(desk);
  const draw = (): void => display?.draw(board.standing, changes);
  let beating: NodeJS.Timeout | undefined;
  let failure: { error: unknown } | undefined;

  await makeFolder(folder);
  try {
    await startSources(state.options, watch, sources);
    for (const signal of SIGNALS) process.on(signal, stop);
    board.marked = state.marked;
    await save(process.pid);
    board.tell(`watching ${listed(sources.map(({ about }) => about))}; recording in ${folder}`);
    // sudo, before a pipe, asks for its password at this terminal.
    await (attended && state.options.pipe ? watch.opened() : Promise.race([watch.opened(), sleep(SECOND)]));
    if (flags.resume) {
      board.muted = true;
      await watch.replay();
      board.muted = false;
    }
    if (attended) display = (await import("./watch-screen.js")).openScreen(checklist, keys, draw);
    beating = setInterval(() => {
      watch.beat();
      board.refresh();
      draw();
      if (!attended && !until && !stopping && board.done) stop();
    }, BEAT);
    await watch.run();
  } catch (error) {
    failure = { error };
  }
  clearInterval(beating);
  if (!stopping) stop();
  keys.finishNote();
  await display?.close();
  display = undefined;
  await desk.saved;
  if (failure && watch.inputs().length === 0) {
    await (flags.resume ? save() : forgetWatch(folder));
    throw failure.error;
  }
  await save();
  if (watch.fault) throw watch.fault.error;

  board.muted = true;
  const result = await conclude(watch, board);
  await new Exhibits(checklist.protocol, prepared.site?.addresses).addTo(result);
  if (!attended) board.takeSteps(result.steps);
  if (flags.json) print(JSON.stringify({ type: "result", result }));
  const texts = new Map(prepared.used.texts);
  if (desk.text !== undefined) texts.set(ANSWERS_FILE, desk.text);
  await report({ result, used: { ...prepared.used, texts } }, layout, folder, { ...flags, overwrite: true }, () => {});
  if (failure) throw failure.error;
}

/** The options of this watch, over those of the one that it resumes. */
async function setUp(
  name: string,
  flags: WatchFlags,
): Promise<{ prepared: Prepared; folder: string; state: WatchState }> {
  if (flags.resume && flags.out === undefined)
    throw new UserError("--resume needs --out, to name the earlier watch's folder");
  const earlier = flags.resume ? await loadState(flags.out as string) : undefined;
  const given = Object.entries(keptOptions(flags)).filter(([, value]) => value !== undefined && value !== false);
  const noSources = { pipe: undefined, interface: undefined, follow: undefined, join: undefined, tap: undefined };
  const options: WatchOptions = {
    ...earlier?.options,
    ...(hasSource(flags) && noSources),
    ...Object.fromEntries(given),
  };
  if (!hasSource(options))
    throw new UserError('nothing to watch; give "-" for a pipe, or --interface, --follow, --join or --tap');
  const saved = join(flags.out ?? "", ANSWERS);
  const answers = earlier && !flags.answers && existsSync(saved) ? saved : options.answers;
  if (options.lines !== undefined && !(await loadProtocol((await loadChecklist(name)).text.protocol)).groups)
    throw new UserError(`--lines is for a checklist with multicast lines, and ${name} has none`);
  const set = [...(options.set ?? []), ...(options.lines === undefined ? [] : [`lines=${options.lines}`])];
  const prepared = await prepare({ ...options, lines: undefined, set, answers, checklist: name });
  const { id } = prepared.checklist;
  const folder = flags.out ?? defaultFolder(id);
  if (earlier && earlier.checklist !== id)
    throw new UserError(`--resume: ${folder} holds a watch of ${earlier.checklist}, not of ${id}`);
  if (!earlier && (hasWatch(folder) || Object.values(recordedIn(folder)).flat().length > 0))
    throw new UserError(`${folder} already holds a watch; add --resume to carry it on, or choose another --out`);
  await checkFolder(folder, earlier !== undefined);
  return { prepared, folder, state: { format: 1, checklist: id, marked: earlier?.marked, options } };
}

function warnOfWrongDay({ checklist }: Prepared, start: Millis, board: Board): void {
  const { zone, steps } = checklist;
  const from = Math.min(...steps.map(({ window }) => window.from));
  if (start < scriptEnd(checklist) && start > from - 24 * HOUR) return;
  board.warn(
    `it is ${zone.full(start)}, and the script starts ${zone.full(from)}; if the test is today, start again with --date ${zone.date(start)}`,
  );
}

/** Logs that grow side by side reach the judge only roughly in order, so the last word comes from their copies. */
async function conclude(watch: Watch, { answers }: Board): Promise<Result> {
  const recorded = watch.inputs();
  const files = recorded.filter(({ bytes }) => bytes > 0).map(({ file }) => file);
  const inputs = await readAndHash(files, async () => recorded);
  const prepared = { ...watch.session.prepared, answers };
  if (!inputs.some(({ log }) => log) || watch.recorder.trouble !== undefined || watch.cutShort) {
    watch.session.finish(inputs);
    return watch.session.result(inputs, answers);
  }
  const session = new Session(prepared);
  return session.finish(await readAndHash(files, () => session.read(files)));
}
