import { resolve } from "node:path";
import type { DataFile } from "../../../files/listing.js";
import { isPinned } from "../../../formats/rows/pinned.js";
import type { Reading } from "../../../formats/rows/reading.js";
import { RejectsFile, requireNotInput } from "../../../formats/rows/rejects.js";
import type { FileSource } from "../../../plan/nodes.js";
import type { Session } from "../session.js";

interface Ledger {
  readonly files: Map<string, Promise<RejectsFile>>;
  readonly sources: Set<FileSource>;
}

const ledgers = new WeakMap<Session, Ledger>();

/** Where a source's bad rows go. Sources may share a rejects file, and one that a plan reads twice is recorded once. */
export async function rejecter(
  source: FileSource,
  inputs: readonly DataFile[],
  session: Session,
): Promise<Reading["reject"]> {
  const { rejects } = source.options;
  const callback = isPinned(source) ? source.reject : undefined;
  if (!callback && rejects === undefined) return undefined;
  const ledger: Ledger = ledgers.get(session) ?? { files: new Map(), sources: new Set() };
  ledgers.set(session, ledger);
  if (ledger.sources.has(source)) return () => {};
  ledger.sources.add(source);
  if (callback || rejects === undefined) return callback;

  await requireNotInput(rejects, inputs);
  const opening = ledger.files.get(resolve(rejects)) ?? RejectsFile.open(rejects);
  ledger.files.set(resolve(rejects), opening);
  const file = await opening;
  session.onClose(() => file.close());
  return (rows) => file.add(rows);
}
