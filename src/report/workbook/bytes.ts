import type { Workbook } from "exceljs";
import { zip } from "../../base/zip.js";

/** What exceljs's writer is, beyond its declared type. */
interface Writer {
  addContentTypes(archive: Archive, model: unknown): Promise<void>;
  _finalize(): void;
  write(stream: null): Promise<void>;
}

interface Archive {
  append(xml: string, options: { name: string }): void;
}

/** The workbook as a file. exceljs's own zipping, in JavaScript, would take as long as all the rest, so its parts are caught on their way in. */
export async function bytesOf(workbook: Workbook): Promise<Uint8Array> {
  const parts = new Map<string, Uint8Array>();
  const writer = workbook.xlsx as unknown as Writer;
  const addFirst = writer.addContentTypes.bind(writer);
  writer.addContentTypes = (archive, model) => {
    archive.append = (xml, { name }) => parts.set(name, Buffer.from(xml));
    return addFirst(archive, model);
  };
  writer._finalize = () => {};
  await writer.write(null);
  return zip(parts);
}
