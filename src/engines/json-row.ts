import { type DataType, type Layout, type Row, structType, type UntypedKind } from "../schema/data-type.js";
import { toText } from "../schema/text.js";
import { subMillisOf } from "../schema/time.js";

type Encode = (value: never) => string;

const base64 = (bytes: Uint8Array): string => Buffer.from(bytes).toString("base64");

/** Returns a row as one JSON object that `readStream.kafka` reads back exactly. */
export function jsonEncoder({ fields, scalar }: Layout): (row: unknown) => string {
  const encode = encoder(structType(fields));
  return scalar ? (value) => encode({ value }) : encode;
}

export function jsonLines(rows: readonly unknown[], layout: Layout): string {
  const encode = jsonEncoder(layout);
  return rows.map((row) => `${encode(row)}\n`).join("");
}

function encoder(type: DataType): (value: unknown) => string {
  const present = presentEncoder(type) as (value: unknown) => string;
  return (value) => (value === null ? "null" : present(value));
}

function presentEncoder(type: DataType): Encode {
  switch (type.kind) {
    case "bigint":
    case "decimal":
      return String;
    case "double":
    case "number":
      return (value: number) => (Object.is(value, -0) ? "-0.0" : Number.isFinite(value) ? String(value) : `"${value}"`);
    case "timestamp":
      return (date: Date) => {
        const micros = subMillisOf(date);
        return `"${date.toISOString().slice(0, -1)}${micros === 0 ? "" : String(micros).padStart(3, "0")}Z"`;
      };
    case "binary":
      return (bytes: Uint8Array) => `"${base64(bytes)}"`;
    case "array": {
      const element = encoder(type.element);
      return (items: unknown[]) => `[${items.map(element).join()}]`;
    }
    case "map": {
      const item = encoder(type.value);
      const name = (key: unknown): string =>
        JSON.stringify(toText(key, type.key, { nullText: "null", binary: base64 }));
      return (map: Map<unknown, unknown>) =>
        `{${Array.from(map, ([key, value]) => `${name(key)}:${item(value)}`).join()}}`;
    }
    case "struct": {
      const parts = type.fields.map(({ name, type }) => ({
        name,
        label: `${JSON.stringify(name)}:`,
        encode: encoder(type),
      }));
      return (row: Row) => `{${parts.map(({ name, label, encode }) => label + encode(row[name])).join()}}`;
    }
    default:
      type.kind satisfies UntypedKind | "string" | "boolean" | "int" | "long" | "date";
      return (value: unknown) => JSON.stringify(value);
  }
}
