import { byteSize, counted, listed } from "../base/words.js";
import type { Checklist } from "../checklist/model.js";
import { SSH_PORT } from "../live/sniffer.js";
import { portOf } from "../net/stream.js";
import type { Finding, Holdings } from "./diagnosis.js";
import type { Examination, Trial } from "./examination.js";
import { stepsOnTcp, stepsWith } from "./steps.js";
import { OPRA_INPUT } from "./tcp-survey.js";

/** What is wrong with how the input was captured, for any protocol. */
export function* inputFindings({ checklist, wanted }: Examination, { input, survey }: Trial): Iterable<Finding> {
  const { protocol } = checklist;
  const steps = stepsWith(checklist);
  if (!input.protocols.includes(protocol.name)) {
    const holds = input.protocols.length > 0 ? listed(input.protocols) : (input.other ?? "no frames");
    const how = protocol.groups
      ? "capture while your handler has joined the groups, as tcpdump joins none"
      : `capture while your client is logged on${protocol.logs ? "; if the session is encrypted, give the engine's logs" : ""}`;
    yield {
      id: "no-traffic",
      level: "problem",
      found: `the input has no ${protocol.name} traffic; it holds ${holds}`,
      advice: `check the checklist and the interface, and ${how}`,
      steps,
    };
  }
  if (input.snapLength !== null) {
    yield {
      id: "snap-length",
      level: survey.cutWanted > 0 ? "problem" : "warning",
      found: `a snap length of ${input.snapLength} bytes cut ${counted(input.cutFrames, "frame")}, and a cut frame cannot be judged`,
      advice: "capture whole packets, with -s 0 as in the command below",
      steps,
    };
  }
  if (survey.fragments > 0) {
    const found = `the input has ${counted(survey.fragments, "IP fragment")}, which certsheet does not put together`;
    yield {
      id: "fragments",
      level: "warning",
      found,
      advice: "if they are the exchange's, raise the MTU of the link or tunnel that splits them",
    };
  }
  if (input.files.some(({ simulated }) => simulated)) {
    const found = "the input is a rehearsal that certsheet wrote, and shows nothing about your network";
    yield { id: "rehearsal", level: "unchecked", found, advice: "make a trial capture with the command below" };
  }
  if (wanted.tcp) yield* connectionFindings(checklist, input);
}

function* connectionFindings(checklist: Checklist, input: Holdings): Iterable<Finding> {
  const { protocol, protocolId } = checklist;
  const name = protocolId === "opra" ? OPRA_INPUT : protocol.name;
  const steps = stepsOnTcp(checklist);
  const services = input.services.filter((service) => service.protocol === name);
  const tally = (key: "oneSided" | "missedBytes" | "joinedLate" | "zeroWindows"): [number, string] => {
    const some = services.filter((service) => service[key] > 0);
    const pairs = some.map(({ client, server }) => `${client} and ${server}`);
    return [
      some.reduce((sum, service) => sum + service[key], 0),
      `between ${pairs[0]}${pairs.length > 1 ? ", and elsewhere" : ""}`,
    ];
  };
  const [oneSided, oneSidedAt] = tally("oneSided");
  if (oneSided > 0) {
    yield {
      id: "one-sided",
      level: "problem",
      found: `only one direction of ${counted(oneSided, `${name} connection`)} was captured, ${oneSidedAt}`,
      advice:
        "mirror both directions of the port, take src and dst out of your filter, or capture on the client's own host",
      steps,
    };
  }
  const [missed, missedAt] = tally("missedBytes");
  if (missed > 0 && input.snapLength === null) {
    yield {
      id: "tcp-loss",
      level: "warning",
      found: `the capture missed ${byteSize(missed)} ${missedAt}; the same on the day would leave steps undecided`,
      advice: "use the command's larger buffer (-B), write to a local disk, and check the mirror port for drops",
    };
  }
  const [stalls, stallsAt] = tally("zeroWindows");
  if (stalls > 0) {
    const found = `your client's receive buffer filled ${counted(stalls, "time")}, ${stallsAt}`;
    yield {
      id: "zero-window",
      level: "warning",
      found,
      advice: "have it read sooner, or enlarge its buffer (SO_RCVBUF, net.ipv4.tcp_rmem)",
    };
  }
  const [late, lateAt] = tally("joinedLate");
  if (late > 0 && oneSided === 0) {
    const found = `the input lacks the opening of ${counted(late, `${name} connection`)}, ${lateAt}`;
    yield {
      id: "joined-late",
      level: "note",
      found,
      advice: "on the day, start the capture before your client connects",
    };
  }
  if (services.some(({ server }) => Number(portOf(server)) === SSH_PORT)) {
    const found = `${name} runs on port ${SSH_PORT}, which the capture filter leaves out as ssh`;
    yield { id: "filter", level: "problem", found, advice: `take "and not port ${SSH_PORT}" out of the filter` };
  }
}
