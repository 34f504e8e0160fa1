import type { DataType, Row } from "../../schema/data-type.js";
import { SPELLINGS, spellingOf } from "../spellings/write.js";

type Write = (value: never) => string;

/** Writes a value that is not null as the text of a CSV cell or a map's key. A nested value is JSON. */
export function textWriter(type: DataType): Write {
  return spellingOf(type)?.js ?? jsonWriter(type);
}

function jsonWriter(type: DataType): Write {
  const write = presentWriter(type);
  return (value) => (value === null || value === undefined ? "null" : write(value));
}

function presentWriter(type: DataType): Write {
  if (type.kind === "array") {
    const element = jsonWriter(type.element);
    return (items: never[]) => `[${Array.from(items, element).join()}]`;
  }
  if (type.kind === "map") {
    const [key, item] = [textWriter(type.key), jsonWriter(type.value)];
    return (map: Map<never, never>) => `{${Array.from(map, ([k, v]) => `${quoted(key(k))}:${item(v)}`).join()}}`;
  }
  if (type.kind === "struct") {
    const members = type.fields.map(({ name, type }) => ({ name, key: JSON.stringify(name), write: jsonWriter(type) }));
    return (row: Row) => `{${members.map(({ name, key, write }) => `${key}:${write(row[name] as never)}`).join()}}`;
  }
  const { json, js } = SPELLINGS[type.kind];
  return (value) =>
    json === "literal" || (json === "finite" && Number.isFinite(value)) ? js(value) : quoted(js(value));
}

/** DuckDB writes the digits of an escape in upper case. */
function quoted(text: string): string {
  return JSON.stringify(text).replace(/\\(?:u(\w{4})|.)/g, (whole, hex) => (hex ? `\\u${hex.toUpperCase()}` : whole));
}
