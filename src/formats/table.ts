import type { FileFormat } from "../plan/nodes.js";
import { csv } from "./csv/format.js";
import type { Format } from "./format.js";
import { json } from "./json/format.js";
import { parquet } from "./parquet/format.js";
import { xlsx } from "./xlsx/format.js";

export const FORMATS: Readonly<Record<FileFormat, Format>> = { csv, json, parquet, xlsx };

export const FORMAT_NAMES = /* @__PURE__ */ Object.keys(FORMATS) as readonly FileFormat[];

/** An object with one member for each format, such as `read`. */
export function perFormat<Member>(member: (format: FileFormat) => Member): Record<FileFormat, Member> {
  return Object.fromEntries(FORMAT_NAMES.map((format) => [format, member(format)])) as Record<FileFormat, Member>;
}

/** The format that a name's extension stands for, `.gz` aside. */
export function formatOfName(name: string): FileFormat | undefined {
  const extension = /\.(\w+?)(?:\.gz)?$/.exec(name.toLowerCase())?.[1] ?? "";
  return FORMAT_NAMES.find((format) => FORMATS[format].extensions.includes(extension));
}
