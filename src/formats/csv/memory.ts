import type { CsvReadOptions } from "../../../types/options.js";
import type { TextParser } from "../format.js";
import { checkedRowsSync } from "../rows/reading.js";
import type { MemoryText } from "../text/memory.js";
import { splitTextSync } from "../text/splitter.js";
import { csvSource } from "./rows.js";
import { bindHead, type CsvHead, csvFields, HeadSample, headerNames, requireSomeTable } from "./table.js";

function headOf(text: MemoryText, options: CsvReadOptions, declared?: readonly string[]): CsvHead | undefined {
  const sample = new HeadSample(options);
  for (const chunk of text.chunks()) if (sample.add(chunk)) break;
  const head = sample.head(text, text, declared);
  requireSomeTable([text], head !== undefined, options);
  return head;
}

export const csvParser: TextParser = {
  describe(text, options) {
    const head = headOf(text, options);
    return head ? csvFields(head) : [];
  },
  rows(text, reading) {
    const head = headOf(text, reading.options, headerNames(text, reading));
    if (!head) return [];
    const source = csvSource(bindHead(head, reading), reading, (splitter) =>
      splitTextSync(text.path, text.chunks(), splitter),
    );
    return checkedRowsSync(source, reading);
  },
};
