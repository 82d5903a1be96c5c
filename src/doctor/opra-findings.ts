import { counted, listed } from "../base/words.js";
import type { Checklist } from "../checklist/model.js";
import type { OpraSettings } from "../protocols/opra/settings.js";
import type { Context, Tables } from "../protocols/protocol.js";
import { nameLines } from "../report/wording.js";
import type { Wanted } from "./capture-plan.js";
import type { Finding, LineHeard } from "./diagnosis.js";
import type { Examination } from "./examination.js";
import type { FeedSurvey } from "./feed-survey.js";
import { stepsOnTcp, stepsWith } from "./steps.js";
import { OPRA_INPUT } from "./tcp-survey.js";

export function* opraFindings({ checklist, context, wanted, trial }: Examination): Iterable<Finding> {
  if (trial && wanted.tcp && !trial.input.services.some(({ protocol }) => protocol === OPRA_INPUT)) {
    yield {
      id: "no-input-lines",
      level: "problem",
      found: "the chosen steps judge the TCP input lines, and the input has none",
      advice:
        "capture them as well, on their own interface if need be; if your firm sends no input, choose another --role",
      steps: stepsOnTcp(checklist),
    };
  }
  if (trial?.input.protocols.includes(checklist.protocol.name))
    yield* feedFindings(checklist, context, wanted, trial.survey.feed, trial.result.tables);
  yield* planFindings(checklist, context, wanted);
}

function* planFindings(checklist: Checklist, { settings, addresses }: Context, { groups }: Wanted): Iterable<Finding> {
  const { requiredLines, lines, blockVersion } = settings as OpraSettings;
  const steps = stepsWith(checklist);
  const advice = 'list your lines\' groups under "lines" in a site file, and check the setting lines';
  if (groups.length === 0)
    yield {
      id: "addresses",
      level: "problem",
      found: "none of the lines that are judged has an address",
      advice,
      steps,
    };
  else if (blockVersion === "5" && !addresses.lines?.length) {
    const found = "the checklist is for block version 5, and only version 6's addresses are built in";
    yield { id: "addresses", level: "problem", found, advice, steps };
  }
  const unjudged = requiredLines.filter((line) => !lines.includes(line));
  if (unjudged.length > 0) {
    const found = `requiredLines names ${nameLines(unjudged)}, which the checklist does not judge`;
    yield {
      id: "required-lines",
      level: "problem",
      found,
      advice: "correct requiredLines, or widen the setting lines",
      steps,
    };
  } else if (requiredLines.length === 0) {
    yield {
      id: "required-lines",
      level: "warning",
      found: "requiredLines is not set, so a line that the capture lacks would go unnoticed",
      advice: "name the lines that you subscribe to, with --set requiredLines=LINES or in a site file",
    };
  }
}

function* feedFindings(
  checklist: Checklist,
  context: Context,
  wanted: Wanted,
  feed: FeedSurvey,
  tables: Tables,
): Iterable<Finding> {
  const settings = context.settings as OpraSettings;
  const steps = stepsWith(checklist);
  const heard = feed.lines();
  const judged = heard.filter(({ line }) => settings.lines.includes(line));
  const carried = judged.filter(({ a, b, playback }) => a + b + (settings.playback ? playback : 0) > 0);
  const where = (test: (line: LineHeard) => boolean): number[] => carried.filter(test).map(({ line }) => line);
  const level = carried.length > 0 ? "warning" : "problem";

  const others = [...feed.versions].filter((version) => ![String(version), "any"].includes(settings.blockVersion));
  if (others.length > 0) {
    yield {
      id: "block-version",
      level: others.length === feed.versions.size ? "problem" : "warning",
      found: `the input has blocks of version ${others.join(" and ")}, and the checklist is for version ${settings.blockVersion}`,
      advice: "choose the checklist for this feed (certsheet list), or change the setting blockVersion",
      steps,
    };
  }
  const strays = feed.strays();
  if (strays.length > 0) {
    const found = `OPRA blocks go to ${listed(strays, "and", 4)}, which no line has as its address, so they are neither judged nor in the capture filter`;
    yield { id: "unknown-groups", level, found, advice: 'name them under "lines" in a site file', steps };
  } else if (carried.length === 0) {
    const found = `the input has no live group of ${nameLines(settings.lines)}, which the checklist judges`;
    const advice = "join those groups, or choose the checklist for the lines that you have (certsheet list)";
    yield { id: "no-lines", level, found, advice, steps };
  }
  const absent = settings.requiredLines.filter(
    (number) => settings.lines.includes(number) && !carried.some(({ line }) => line === number),
  );
  if (absent.length > 0 && carried.length > 0) {
    const advice = "have your handler join those groups while you capture, or correct requiredLines";
    yield {
      id: "missing-lines",
      level: "problem",
      found: `the input lacks the required ${nameLines(absent)}`,
      advice,
      steps,
    };
  }
  const dropped = [...feed.channels.keys()].filter(
    ({ line, kind, port }) =>
      settings.lines.includes(line) &&
      (settings.playback || kind !== "playback") &&
      !wanted.groups.some((group) => group.port === port),
  );
  if (dropped.length > 0) {
    const found = `the capture filter would leave out groups that the input has for ${nameLines([...new Set(dropped.map(({ line }) => line))])}`;
    yield {
      id: "filter",
      level: "problem",
      found,
      advice: 'a site file that has "lines" must list every group that you take; add them',
    };
  }
  for (const [stream, lines] of [
    ["A", where(({ a, b }) => a > 0 && b === 0)],
    ["B", where(({ a, b }) => b > 0 && a === 0)],
  ] as const) {
    if (lines.length === 0) continue;
    yield {
      id: "one-stream",
      level: "warning",
      found: `only stream ${stream} of ${nameLines(lines)} is in the input, so any datagram lost on the way is a gap`,
      advice: "capture both streams; if they come on two interfaces, run the command on each and give run both files",
    };
  }
  const unknown = feed.sources().flatMap(({ address, site }) => (site === null ? address : []));
  const bySite = stepsWith(checklist, ({ tests, must }) => [...tests, ...must].some(({ field }) => field === "site"));
  if (unknown.length > 0 && bySite.length > 0) {
    yield {
      id: "unknown-sources",
      level: "problem",
      found: `blocks come from ${listed(unknown, "and", 4)}, in neither the production nor the DR subnets`,
      advice: 'ask your provider for both sites\' subnets, and name them under "sources" in a site file',
      steps: bySite,
    };
  }
  if (stepsWith(checklist, ({ types }) => types.includes("gap")).length === 0) return;
  const bare = where(({ retransmission }) => retransmission === 0);
  if (bare.length > 0) {
    yield {
      id: "no-retransmissions",
      level: bare.length === carried.length ? "unchecked" : "note",
      found: `nothing came on the retransmission groups of ${nameLines(bare)}; if they are not captured, a gap will look unfilled and fail its step`,
      advice: "have your handler join them and request a retransmission during a trial capture",
    };
  }
  const unfilled = (tables.gaps ?? []).filter(({ filled }) => filled === false);
  if (unfilled.length > 0) {
    yield {
      id: "gaps",
      level: "warning",
      found: `the input has ${counted(unfilled.length, "unfilled gap")} on ${nameLines([...new Set(unfilled.map(({ line }) => Number(line)))])}`,
      advice:
        "check that tcpdump reports no packets dropped by the kernel, and that your handler requests retransmissions",
    };
  }
}
