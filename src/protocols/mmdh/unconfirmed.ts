/**
 * What certsheet assumes of MMDH without HKEX's own specification in hand. docs/hkex.md lists the same.
 * The control messages' layouts, in layouts.ts, are also assumed to have been the same in 2020.
 */

/** A heartbeat is the 20-byte header alone. */
export function isHeartbeat(frameLength: number): boolean {
  return frameLength === 20;
}

/**
 * The server's SeqNum is contiguous within a connection, and a heartbeat repeats the last one. The client's is not
 * judged. InternalSeqNum may jump, and means nothing on a control message or inside a snapshot.
 */
export function expectedSeqNum(last: number, heartbeat: boolean): number {
  return heartbeat ? last : (last + 1) >>> 0;
}
