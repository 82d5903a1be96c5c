import { UserError } from "../base/errors.js";
import type { FrameConsumer } from "../capture/merge.js";
import { JOURNAL_FILE, type StoredRun } from "../report/as-used.js";
import { readAndHash } from "./hashing.js";
import type { Session } from "./session.js";

/** Reads the inputs to their end, and gives all that the run's folder keeps. */
export async function judgeInputs(
  session: Session,
  paths: readonly string[],
  pause?: FrameConsumer["pause"],
): Promise<StoredRun> {
  const { checklist, used } = session.prepared;
  const result = session.finish(await readAndHash(paths, (hashing) => session.read(paths, pause, hashing)));
  // Where any text file may be a log, an input with nothing in it is more likely a wrong file than a quiet one.
  if (checklist.protocol.logs && !session.heard) throw new UserError(result.warnings.join("; "));
  await session.exhibits.addTo(result);
  const texts = new Map(used.texts);
  if (session.journal) texts.set(JOURNAL_FILE, session.journal.text);
  return { result, used: { ...used, texts } };
}
