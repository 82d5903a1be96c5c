import type { InputSummary } from "../capture/merge.js";

/** Worst first. */
export const LEVELS = ["problem", "warning", "unchecked", "note"] as const;
export type Level = (typeof LEVELS)[number];

export interface Finding {
  /** Stays the same from release to release, for scripts. */
  id: string;
  level: Level;
  found: string;
  advice: string;
  /** The steps that it stands in the way of. */
  steps?: string[];
}

/** None of these is a verdict: a step that would fail is as decidable as one that would pass. */
export type Outlook = "decidable" | "needs-capture" | "needs-operator" | "blocked" | "not-applicable";

export interface StepOutlook {
  id: string;
  title: string;
  outlook: Outlook;
  reason: string | null;
}

/** Blocks are counted, of every copy. */
export interface LineHeard {
  line: number;
  a: number;
  b: number;
  retransmission: number;
  playback: number;
}

/** All the connections of one protocol between two hosts, to one port. */
export interface Service {
  protocol: string;
  /** Where the capture does not show which end is the exchange's, the two may be swapped. */
  client: string;
  server: string;
  connections: number;
  bytes: number;
  /** How many of the connections were captured in one direction only, and how many without their opening. */
  oneSided: number;
  joinedLate: number;
  missedBytes: number;
  /** How often the client closed its receive window. */
  zeroWindows: number;
}

/** Capture time less the exchange's timestamp, in milliseconds, taking the quickest message of each second. */
export interface ClockOffset {
  median: number;
  least: number;
  most: number;
  seconds: number;
}

export interface Holdings {
  files: InputSummary[];
  from: string | null;
  to: string | null;
  frames: number;
  protocols: string[];
  /** Null unless a frame was cut. */
  snapLength: number | null;
  cutFrames: number;
  longestFrame: number;
  /** The most on one frame. */
  vlanTags: number;
  lines: LineHeard[];
  sources: { address: string; site: string | null }[];
  services: Service[];
  /** The FIX sessions, each as its two CompIDs. */
  sessions: string[];
  other: string | null;
  clock: ClockOffset | null;
  /** Of what the capture command would keep, as it would be written. */
  bytesPerSecond: { mean: number; busiestMinute: number } | null;
}

/** What `doctor --json` prints. Keys may be added; none is ever renamed or removed. */
export interface Diagnosis {
  format: 1;
  checklist: { id: string; title: string; date: string | null; zone: string; role: string | null };
  status: "ready" | "not-ready" | "unsure";
  input: Holdings | null;
  steps: StepOutlook[];
  findings: Finding[];
  /** What `run` would warn of. */
  warnings: string[];
  host: { folder: string; freeBytes: number | null; neededBytes: number | null; receiveBuffer: number | null };
  /** Null where there is nothing to capture. `from` and `to` are null for a script with no timetable. */
  capture: { command: string; filter: string; from: string | null; to: string | null } | null;
}

export function statusOf(findings: readonly Finding[]): Diagnosis["status"] {
  if (findings.some(({ level }) => level === "problem")) return "not-ready";
  return findings.every(({ level }) => level === "note") ? "ready" : "unsure";
}
