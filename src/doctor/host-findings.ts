import { formatDuration, HOUR, type Millis, SECOND } from "../base/time.js";
import { byteSize, listed } from "../base/words.js";
import type { Span } from "../judge/coverage.js";
import { RECEIVE_BUFFER } from "../live/multicast.js";
import { SOME_DEVICE } from "./capture-plan.js";
import type { Finding, Holdings } from "./diagnosis.js";
import type { Host } from "./host.js";

/** What a script with no timetable is taken to last. */
const WORKING_DAY = 8 * HOUR;
/** A test may be busier than its trial by this much. */
const HEADROOM = 2;

type Rate = Holdings["bytesPerSecond"];

const lengthOf = ({ from, to }: Span): Millis => (Number.isFinite(to - from) ? to - from : WORKING_DAY);

export function neededBytes(rate: Rate, script: Span): number | null {
  return rate && Math.ceil((rate.mean * lengthOf(script)) / SECOND);
}

export function* diskFindings({ folder, freeBytes, writable }: Host, rate: Rate, script: Span): Iterable<Finding> {
  const id = "disk";
  const place = folder === "." ? "this folder" : folder;
  if (!writable) {
    const found = `you cannot write in ${place}`;
    yield {
      id: "folder",
      level: "warning",
      found,
      advice: "name another folder with --out, or change its permissions",
    };
  }
  if (freeBytes === undefined) {
    yield { id, level: "unchecked", found: `the free space in ${place} cannot be read`, advice: "look with df -h" };
    return;
  }
  const length = lengthOf(script);
  const over = Number.isFinite(script.to - script.from)
    ? `the script's ${formatDuration(length)}`
    : `${formatDuration(length)} (the script sets no length)`;
  const free = `${place} has ${byteSize(freeBytes)} free`;
  const needed = neededBytes(rate, script);
  if (!rate || needed === null) {
    const found = `${free}, enough for ${byteSize(Math.floor((freeBytes * SECOND) / length))}/s over ${over}`;
    yield {
      id,
      level: "note",
      found,
      advice: "to hold that against the feed's rate, give a trial capture of a minute or more",
    };
    return;
  }
  const ample = Math.ceil(Math.max(needed * HEADROOM, (rate.busiestMinute * length) / SECOND));
  const found = `at the input's ${byteSize(rate.mean)}/s, ${over} will take ${byteSize(needed)}; ${free}`;
  if (ample <= freeBytes)
    yield { id, level: "note", found, advice: "if the trial was quieter than the test will be, scale that up" };
  else {
    const advice = `find ${byteSize(ample)}, which allows for a busier day, or name another disk with --out`;
    yield { id, level: needed > freeBytes ? "problem" : "warning", found, advice };
  }
}

export function* hostFindings(host: Host, multicast: boolean): Iterable<Finding> {
  const { device, devices, receiveBuffer } = host;
  const choices = devices?.length
    ? `; this host has ${listed(
        devices.map(({ name }) => name),
        "and",
        8,
      )}`
    : "";
  const own = devices?.find(({ name }) => name === device);
  if (device === undefined) {
    const found = `no interface was named, so the command says ${SOME_DEVICE}${choices}`;
    yield {
      id: "interface",
      level: "note",
      found,
      advice: "name the one that carries the exchange's traffic with --interface",
    };
  } else if (devices && !own && device !== "any") {
    const found = `there is no interface ${device}${choices}`;
    yield {
      id: "interface",
      level: "warning",
      found,
      advice: "correct --interface, or run doctor on the host that will capture",
    };
  } else if (own?.down) {
    yield { id: "interface", level: "warning", found: `${device} is down`, advice: "bring it up, and check its cable" };
  }
  if (!host.hasTcpdump)
    yield {
      id: "tcpdump",
      level: "warning",
      found: "tcpdump is not on the PATH",
      advice: "install it, or give the same filter to dumpcap -f",
    };
  if (!multicast || (receiveBuffer ?? 0) >= RECEIVE_BUFFER) return;
  const limit = receiveBuffer === undefined ? "an amount that this system does not show" : byteSize(receiveBuffer);
  const raise =
    receiveBuffer === undefined
      ? `raise the limit to ${RECEIVE_BUFFER} bytes`
      : `run: sudo sysctl -w net.core.rmem_max=${RECEIVE_BUFFER}`;
  yield {
    id: "receive-buffer",
    level: "note",
    found: `a socket's receive buffer is limited to ${limit}, and watch --join asks for ${byteSize(RECEIVE_BUFFER)}; tcpdump's buffer is not affected`,
    advice: `if watch --join or your handler will run on this host, ${raise}`,
  };
}
