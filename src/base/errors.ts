/** A problem that the user can mend: bad usage or unreadable input. It is shown without a stack and exits with 2. */
export class UserError extends Error {
  override name = "UserError";
}

const SYSTEM_CAUSES: Record<string, string> = {
  ENOENT: "no such file or folder",
  EACCES: "permission denied",
  EPERM: "permission denied, or another program has it open",
  EBUSY: "another program has it open",
  EISDIR: "it is a folder",
  ENOTDIR: "part of the path is not a folder",
  EEXIST: "a file of that name is in the way",
  ENOSPC: "the disk is full",
  EROFS: "the file system is read-only",
  EADDRINUSE: "the address is in use",
  EADDRNOTAVAIL: "this machine has no such address",
  ECONNREFUSED: "the connection was refused",
  ENOTFOUND: "no such host",
  ETIMEDOUT: "it did not answer",
  EMFILE: "too many open files",
};

export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && "code" in error ? String(error.code) : undefined;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Words a failed system call as "cannot read day.pcap: no such file or folder". */
export function fileError(action: "read" | "write", path: string, error: unknown): UserError {
  return socketError(action, path, error);
}

/** Likewise "cannot listen on 127.0.0.1:9001: the address is in use". */
export function socketError(action: string, where: string, error: unknown): UserError {
  if (error instanceof UserError) return error;
  return new UserError(`cannot ${action} ${where}: ${SYSTEM_CAUSES[errorCode(error) ?? ""] ?? messageOf(error)}`);
}
