import { type FrameConsumer, readCaptures } from "../capture/merge.js";
import type { Result } from "../judge/result.js";
import type { Prepared } from "../run/prepare.js";
import { Session } from "../run/session.js";
import { needsTcp } from "../run/watch-plan.js";
import { capturePlan, scriptSpan, type Wanted } from "./capture-plan.js";
import { clockFindings } from "./clock.js";
import { type Diagnosis, type Finding, type Holdings, LEVELS, statusOf } from "./diagnosis.js";
import { feedFindings, planFindings } from "./feed-findings.js";
import type { Host } from "./host.js";
import { diskFindings, hostFindings, neededBytes } from "./host-findings.js";
import { inputFindings } from "./input-findings.js";
import { dateFindings, settingFindings } from "./setup-findings.js";
import { outlooks } from "./steps.js";
import { Survey } from "./survey.js";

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
  const { context, traffic } = session;
  const wanted: Wanted = { groups: protocol.groups?.(context) ?? [], tcp: needsTcp(checklist) };
  const script = scriptSpan(checklist);
  const findings: Finding[] = [];
  let input: Holdings | null = null;
  let result: Result | undefined;

  if (paths.length === 0) findings.push(NO_INPUT);
  else {
    const survey = new Survey(context.addresses, wanted);
    const consumer: FrameConsumer = {
      frame(frame) {
        survey.frame(frame);
        traffic.frame(frame);
      },
      note: (frame) => traffic.note(frame),
      logs: protocol.logs?.(),
      pause,
    };
    const files = await readCaptures(paths, consumer, warnings);
    result = session.finish(files);
    input = survey.finish(files, protocol.name);
    findings.push(...inputFindings(checklist, wanted, input, survey));
    if (input.protocols.includes(protocol.name)) {
      if (protocolId === "opra") findings.push(...feedFindings(checklist, context, wanted, survey.feed, result.tables));
      findings.push(...clockFindings(input.clock, input.frames === 0, Number.isFinite(script.from)));
    }
  }

  const covered = session.heard && session.judge.coverage.touches(script);
  const rate = input?.bytesPerSecond ?? null;
  findings.push(
    ...dateFindings(checklist, script, host.now, covered),
    ...(protocolId === "opra" ? planFindings(checklist, context, wanted) : []),
    ...settingFindings(prepared, result),
    ...diskFindings(host, rate, script),
    ...hostFindings(host, protocol.groups !== undefined),
  );
  findings.sort((a, b) => LEVELS.indexOf(a.level) - LEVELS.indexOf(b.level));
  return {
    format: 1,
    checklist: { id, title, date, zone: zone.name, role },
    status: statusOf(findings),
    input,
    steps: outlooks(checklist, covered ? result : undefined, findings),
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
