import { posix } from "node:path";
import { suggestion } from "../../errors/describe.js";
import { RowcastError } from "../../errors/error.js";
import type { DataFile } from "../../files/listing.js";
import { invalidArgument } from "../../plan/arguments.js";
import { nameFinder } from "../rows/names.js";
import { Archive, damaged, decoded } from "./archive.js";
import { type CellStyle, EPOCHS, styleOf } from "./cells.js";
import { MAX_BYTES } from "./limits.js";

/** One sheet, with the workbook's tables that its cells refer to. */
export interface Sheet {
  readonly archive: Archive;
  readonly name: string;
  /** The names of the workbook's other sheets. */
  readonly others: readonly string[];
  readonly part: string;
  readonly sharedText: readonly string[];
  readonly styles: readonly CellStyle[];
  /** The serial number of 1970-01-01. */
  readonly epoch: number;
}

interface Relationship {
  readonly id: string;
  readonly type: string;
  readonly part: string;
}

interface Tab {
  readonly name: string;
  readonly part: string;
  readonly hidden: boolean;
}

export async function openSheet(file: DataFile, wanted: unknown): Promise<Sheet> {
  const archive = await Archive.open(file);
  const main = (await relationships(archive, "")).find(({ type }) => type === "officeDocument")?.part;
  if (!main?.endsWith(".xml")) throw damaged(file.path, new Error("It has no workbook in XML"));
  const related = await relationships(archive, main);
  const partOf = (kind: string): string | undefined =>
    related.find(({ type, part }) => type === kind && archive.has(part))?.part;

  const worksheets = new Map(related.filter(({ type }) => type === "worksheet").map(({ id, part }) => [id, part]));
  const tabs: Tab[] = [];
  let epoch = EPOCHS[1900];
  await archive.parse(main, {
    open(element, attributes) {
      if (element === "workbookPr" && /^(?:1|true)$/.test(attributes().date1904)) epoch = EPOCHS[1904];
      if (element !== "sheet") return;
      const { name, state = "visible", ...rest } = attributes();
      const part = worksheets.get(Object.entries(rest).find(([key]) => key.endsWith(":id"))?.[1] ?? "");
      if (part) tabs.push({ name: unescaped(decoded(name)), part, hidden: state !== "visible" });
    },
  });
  const { name, part } = chosen(tabs, wanted, file.path);
  const [text, styles] = [partOf("sharedStrings"), partOf("styles")];
  return {
    archive,
    name,
    others: tabs.filter((tab) => tab.part !== part).map((tab) => tab.name),
    part,
    epoch,
    sharedText: text ? await sharedText(archive, text) : [],
    styles: styles ? await cellStyles(archive, styles) : [],
  };
}

/** Collects a text from its runs, without the phonetic guides of Japanese. */
export class RichText {
  private collected = "";
  private inText = false;
  private phonetic = false;

  open(element: string): void {
    if (element === "rPh") this.phonetic = true;
    this.inText = element === "t" && !this.phonetic;
  }

  text(text: string): void {
    if (this.inText) this.collected += text;
  }

  close(element: string): void {
    if (element === "rPh") this.phonetic = false;
    this.inText = false;
  }

  take(): string {
    const text = unescaped(this.collected);
    this.collected = "";
    return text;
  }
}

/** Characters that XML cannot hold are written as `_x000D_`. */
export function unescaped(text: string): string {
  return text.includes("_x")
    ? text.replace(/_x([\dA-Fa-f]{4})_/g, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)))
    : text;
}

export function listed(sheets: readonly string[]): string {
  const shown = sheets.slice(0, 20).map((name) => JSON.stringify(name));
  return shown.join(", ") + (sheets.length > shown.length ? ", ..." : "");
}

function chosen(tabs: readonly Tab[], wanted: unknown, file: string): Tab {
  if (tabs.length === 0) throw damaged(file, new Error("It has no worksheet"));
  if (wanted === undefined) return tabs.find(({ hidden }) => !hidden) ?? tabs[0];
  if (typeof wanted !== "string" && typeof wanted !== "number")
    throw invalidArgument("The sheet option", "a name, or a position from 0", wanted);
  const names = tabs.map(({ name }) => name);
  const tab = tabs[typeof wanted === "number" ? wanted : nameFinder(names)(wanted)[0]];
  if (tab) return tab;
  const hint = typeof wanted === "string" ? suggestion(wanted, names) : " Positions count from 0.";
  const message = `${file} has no sheet ${JSON.stringify(wanted)}.${hint} Its sheets are: ${listed(names)}.`;
  throw new RowcastError("INVALID_ARGUMENT", message, { file });
}

async function relationships(archive: Archive, owner: string): Promise<Relationship[]> {
  const folder = posix.dirname(`/${owner}`);
  const found: Relationship[] = [];
  await archive.parse(posix.join(folder, "_rels", `${posix.basename(owner)}.rels`).slice(1), {
    open(element, attributes) {
      if (element !== "Relationship") return;
      const { Id, Type, Target } = attributes();
      found.push({ id: Id, type: posix.basename(Type), part: posix.resolve(folder, decoded(Target)).slice(1) });
    },
  });
  return found;
}

async function sharedText(archive: Archive, part: string): Promise<string[]> {
  const texts: string[] = [];
  const rich = new RichText();
  const handler = {
    open: (element: string) => rich.open(element),
    text: (text: string) => rich.text(text),
    close: (element: string) => (element === "si" ? void texts.push(rich.take()) : rich.close(element)),
  };
  await archive.parse(part, handler, MAX_BYTES.sharedText, "si");
  return texts;
}

async function cellStyles(archive: Archive, part: string): Promise<CellStyle[]> {
  const codes = new Map<string, string>();
  const ids: string[] = [];
  // Conditional formats have number formats too, and named styles have `xf` elements.
  let section: string | undefined;
  await archive.parse(part, {
    open(element, attributes) {
      if (element === "numFmts" || element === "cellXfs") section = element;
      else if (element === "numFmt" && section === "numFmts")
        codes.set(attributes().numFmtId, decoded(attributes().formatCode));
      else if (element === "xf" && section === "cellXfs") ids.push(attributes().numFmtId ?? "0");
    },
    close(element) {
      if (element === section) section = undefined;
    },
  });
  const styles = new Map([...new Set(ids)].map((id) => [id, styleOf(id, codes.get(id))]));
  return ids.map((id) => styles.get(id) as CellStyle);
}
