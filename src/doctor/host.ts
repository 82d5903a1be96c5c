import { accessSync, constants, existsSync, readdirSync, readFileSync, statfsSync, statSync } from "node:fs";
import { delimiter, dirname, join, resolve } from "node:path";
import { UserError } from "../base/errors.js";
import type { Millis } from "../base/time.js";

const DEVICES = "/sys/class/net";
const ARPHRD_ETHER = "1";

/** What this machine says of itself. Undefined is what it does not say. */
export interface Host {
  now: Millis;
  /** Where the capture will go, as the user typed it. */
  folder: string;
  folderExists: boolean;
  writable: boolean;
  freeBytes: number | undefined;
  /** The most that a socket may ask for. */
  receiveBuffer: number | undefined;
  hasTcpdump: boolean;
  /** The interface that the user named. */
  device: string | undefined;
  devices: readonly { name: string; ethernet: boolean; down: boolean }[] | undefined;
}

/** Reads files only. */
export function readHost(folder: string, device: string | undefined): Host {
  if (folder === "" || device === "") throw new UserError(`--${folder === "" ? "out" : "interface"} is empty`);
  let nearest = resolve(folder);
  while (!existsSync(nearest) && nearest !== dirname(nearest)) nearest = dirname(nearest);
  if (!statSync(nearest).isDirectory()) throw new UserError(`--out takes a folder, and ${nearest} is a file`);
  const disk = attempt(() => statfsSync(nearest));
  const path = [...(process.env.PATH ?? "").split(delimiter), "/usr/sbin"];
  return {
    now: Date.now(),
    folder,
    folderExists: nearest === resolve(folder),
    writable: allows(nearest, constants.W_OK),
    freeBytes: disk && disk.bavail * disk.bsize,
    receiveBuffer: Number(textOf("/proc/sys/net/core/rmem_max")) || undefined,
    hasTcpdump: path.some((each) => allows(join(each, "tcpdump"), constants.X_OK)),
    device,
    devices: attempt(() => readdirSync(DEVICES))?.map((name) => ({
      name,
      ethernet: (textOf(join(DEVICES, name, "type")) ?? ARPHRD_ETHER) === ARPHRD_ETHER,
      down: textOf(join(DEVICES, name, "operstate")) === "down",
    })),
  };
}

const textOf = (path: string): string | undefined => attempt(() => readFileSync(path, "latin1").trim());

function allows(path: string, mode: number): boolean {
  return attempt(() => accessSync(path, mode) ?? true) ?? false;
}

function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
