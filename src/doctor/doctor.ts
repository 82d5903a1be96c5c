import { type FrameConsumer, readCaptures } from "../capture/merge.js";
import type { Prepared } from "../run/prepare.js";
import { Session } from "../run/session.js";
import { needsTcp } from "../run/watch-plan.js";
import { capturePlan, scriptSpan, type Wanted } from "./capture-plan.js";
import { clockFindings } from "./clock.js";
import { type Diagnosis, type Finding, LEVELS, statusOf } from "./diagnosis.js";
import type { Examination, Trial } from "./examination.js";
import { fixFindings } from "./fix-findings.js";
import type { Host } from "./host.js";
import { diskFindings, hostFindings, neededBytes } from "./host-findings.js";
import { inputFindings } from "./input-findings.js";
import { opraFindings } from "./opra-findings.js";
import { dateFindings, settingFindings } from "./setup-findings.js";
import { outlooks } from "./steps.js";
import { Survey } from "./survey.js";

/** Beyond those that hold for any protocol. One that is not here gets those alone. */
const OWN_FINDINGS: Readonly<Record<string, (examination: Examination) => Iterable<Finding>>> = {
  opra: opraFindings,
  fix: fixFindings,
};

const NO_INPUT: Finding = {
  id: "no-input",
  level: "unchecked",
  found: "with no input, the traffic, the snap length, the clock and the byte rate were not checked",
  advice: "run the command below for a minute while your application is connected, and give doctor the file",
};

/** Says what stands between this set-up and a decided script. The inputs are read once, so one may be a pipe. */
export async function examine(
  prepared: Prepared,
  paths: readonly string[],
  host: Host,
  pause?: FrameConsumer["pause"],
): Promise<Diagnosis> {
  const { checklist, warnings } = prepared;
  const { id, title, date = null, zone, role = null, protocol, protocolId } = checklist;
  const session = new Session(prepared);
  const { context } = session;
  const wanted: Wanted = { groups: protocol.groups?.(context) ?? [], tcp: needsTcp(checklist) };
  const script = scriptSpan(checklist);
  const trial = paths.length > 0 ? await readTrial(session, wanted, paths, pause) : undefined;
  const examination: Examination = { checklist, context, wanted, trial };
  const input = trial?.input ?? null;
  const covered = session.heard && session.judge.coverage.touches(script);
  const rate = input?.bytesPerSecond ?? null;
  const findings = [
    ...(trial ? inputFindings(examination, trial) : [NO_INPUT]),
    ...(OWN_FINDINGS[protocolId]?.(examination) ?? []),
    ...(trial?.input.protocols.includes(protocol.name)
      ? clockFindings(trial.input, trial.survey.readsClock, Number.isFinite(script.from))
      : []),
    ...dateFindings(checklist, script, host.now, covered),
    ...settingFindings(prepared),
    ...diskFindings(host, rate, script),
    ...hostFindings(host, protocol.groups !== undefined),
  ];
  findings.sort((a, b) => LEVELS.indexOf(a.level) - LEVELS.indexOf(b.level));
  return {
    format: 1,
    checklist: { id, title, date, zone: zone.name, role },
    status: statusOf(findings),
    input,
    steps: outlooks(checklist, covered ? trial?.result : undefined, findings),
    findings: findings.map(({ steps, ...rest }) => (rest.level === "problem" && steps ? { ...rest, steps } : rest)),
    warnings: warnings.list(),
    host: {
      folder: host.folder,
      freeBytes: host.freeBytes ?? null,
      neededBytes: neededBytes(rate, script),
      receiveBuffer: host.receiveBuffer ?? null,
    },
    capture: capturePlan(checklist, wanted, host),
  };
}

async function readTrial(
  session: Session,
  wanted: Wanted,
  paths: readonly string[],
  pause: FrameConsumer["pause"],
): Promise<Trial> {
  const { traffic, context, prepared } = session;
  const { protocol } = prepared.checklist;
  const survey = new Survey(protocol, context, wanted);
  const consumer: FrameConsumer = {
    frame(frame) {
      survey.frame(frame);
      traffic.frame(frame);
    },
    note: (frame) => traffic.note(frame),
    logs: protocol.logs?.(),
    pause,
  };
  const files = await readCaptures(paths, consumer, prepared.warnings);
  const result = session.finish(files);
  return { input: survey.finish(files), survey, result };
}
