// The fast path for JSON. Most rows of a file have one usual form: the same keys in the same order, and values in their
// commonest spelling. One regular expression can prove that of a row, and then DuckDB's typed parse of it is right,
// with no test of each value.
import { duckdb } from "../../../engines/duckdb/dialect.js";
import { quoteText } from "../../../engines/duckdb/quote.js";
import { DAY, TIME } from "../../../functions/json/safe-patterns.js";
import type { DataType, Field, StructType } from "../../../schema/data-type.js";
import { nameKey } from "../../rows/names.js";
import { entriesOf } from "../parse.js";

/** The usual form of the values at one place in the rows. */
export interface UsualForm {
  /** It is matched only against valid JSON, so it need not validate commas. */
  readonly pattern: string;
  /** The structure that `json_transform` is given. */
  readonly structure: string;
  /** Converts what `json_transform` gives. Absent if that is the value already. */
  readonly convert?: ((parsed: string) => string) | undefined;
}

export interface UsualRow extends UsualForm {
  /** The SQL of each field, given that of the parsed row. */
  fields(parsed: string): string[];
}

const raw = String.raw;
const SPACE = raw`\s*`;
const STRING = raw`"(?:[^"\\]|\\.)*"`;
/** A double keeps this many digits. */
const EXACT_DIGITS = 15;

/** `samples` are parsed rows. With `zoned`, a time must name its zone. A usual row lacks the fields that its folders give. */
export function usualRow(
  type: StructType,
  samples: readonly unknown[],
  zoned: boolean,
  inFolders: readonly boolean[],
): UsualRow {
  function form(type: DataType, samples: readonly unknown[], depth: number): UsualForm {
    const found = present(type, samples, depth);
    return type.nullable ? { ...found, pattern: `(?:${found.pattern}|null)` } : found;
  }

  function present(type: DataType, samples: readonly unknown[], depth: number): UsualForm {
    if (type.kind === "struct") return object(type, samples, depth);
    if (type.kind !== "array") return scalar(type, zoned);
    const { pattern, structure, convert } = form(type.element, samples.filter(Array.isArray).flat(), depth + 1);
    return {
      pattern: raw`\[${SPACE}(?:${pattern}${SPACE},${SPACE})*(?:${pattern}${SPACE})?\]`,
      structure: `[${structure}]`,
      convert: convert && ((list) => `list_transform(${list}, lambda u${depth}: ${convert(`u${depth}`)})`),
    };
  }

  function object(type: StructType, samples: readonly unknown[], depth: number): UsualRow {
    const values = valuesByKey(samples);
    const keys = type.fields.map((field) => keyOf(field, type.fields, values));
    for (const key of keys) if (!values.has(key)) values.set(key, []);
    const forms = type.fields.map((field, i) => form(field.type, values.get(keys[i]) ?? [], depth + 1));
    const declared = new Set(keys.map(nameKey));
    const members = Array.from(values, ([key, seen]) => {
      const i = keys.indexOf(key);
      // Another spelling of a declared name would bind to it.
      if (i < 0 ? declared.has(nameKey(key)) : depth === 0 && inFolders[i]) return "";
      const member = `${literal(key)}${SPACE}:${SPACE}${i < 0 ? anyValue(seen) : forms[i].pattern}${SPACE},?${SPACE}`;
      return i < 0 || type.fields[i].type.nullable ? `(?:${member})?` : member;
    });
    const fields = (parsed: string): string[] =>
      forms.map(({ convert = String }, i) => convert(`struct_extract_at(${parsed}, ${i + 1})`));
    const asParsed = forms.every(({ convert }, i) => !convert && keys[i] === type.fields[i].name);
    return {
      pattern: raw`\{${SPACE}${members.join("")}\}`,
      structure: `{${forms.map(({ structure }, i) => `${JSON.stringify(keys[i])}:${structure}`).join(",")}}`,
      convert: asParsed
        ? undefined
        : (parsed) => `CASE WHEN ${parsed} IS NOT NULL THEN ${duckdb.struct(type, fields(parsed))} END`,
      fields,
    };
  }

  return object(type, samples, 0);
}

function scalar(type: DataType, zoned: boolean): UsualForm {
  const typed = (pattern: string): UsualForm => ({ pattern, structure: JSON.stringify(duckdb.type(type)) });
  const fromText = (pattern: string): UsualForm => ({
    pattern,
    structure: '"VARCHAR"',
    convert: (text) => `CAST(${text} AS ${duckdb.type(type)})`,
  });
  if (type.kind === "string") return typed(type.values ? `(?:${type.values.map(literal).join("|")})` : STRING);
  if (type.kind === "boolean") return typed("(?:true|false)");
  if (type.kind === "date") return typed(`"${DAY}"`);
  if (type.kind === "timestamp") return typed(raw`"${DAY}${TIME}(?:Z|\+00:00)${zoned ? "" : "?"}"`);
  if (type.kind === "double" || type.kind === "number")
    return typed(raw`(?:0|-?[1-9]\d{0,14}|-?\d{1,15}\.\d+)(?:[eE][+-]?\d\d?)?`);
  if (type.kind === "decimal") {
    const scale = Math.min(type.scale, 6);
    const digits = Math.min(type.precision - type.scale, EXACT_DIGITS - scale);
    const number = `-?${digits > 0 ? raw`\d{1,${digits}}` : "0"}${scale > 0 ? raw`(?:\.\d{1,${scale}})?` : ""}`;
    return fromText(number);
  }
  const digits = ({ int: 9, long: 15, bigint: 18 } as Partial<Record<DataType["kind"], number>>)[type.kind];
  // Any other type disables the fast path.
  return typed(digits ? raw`-?\d{1,${digits}}` : raw`\z.`);
}

/** The values under each key. The keys are in the order of the objects, as far as those agree. */
function valuesByKey(objects: readonly unknown[]): Map<string, unknown[]> {
  const order: string[] = [];
  const values = new Map<string, unknown[]>();
  for (const object of objects) {
    let previous: string | undefined;
    for (const [key, value] of entriesOf(object) ?? []) {
      if (!values.get(key)?.push(value) && order.length < 200) {
        values.set(key, [value]);
        order.splice(previous === undefined ? 0 : order.indexOf(previous) + 1, 0, key);
      }
      previous = key;
    }
  }
  return new Map(order.map((key) => [key, values.get(key) ?? []]));
}

/** The key under which the samples hold a field. */
function keyOf({ name }: Field, fields: readonly Field[], values: ReadonlyMap<string, unknown>): string {
  const binds = (key: string): boolean => nameKey(key) === nameKey(name);
  if (values.has(name) || fields.filter((field) => binds(field.name)).length > 1) return name;
  return [...values.keys()].find(binds) ?? name;
}

/** Any value that is nested no deeper than the samples. */
function anyValue(samples: readonly unknown[], depth = 0): string {
  const containers = depth < 4 ? samples.filter((value) => Array.isArray(value) || entriesOf(value)) : [];
  const flat = raw`${STRING}|[\w.+-]+`;
  if (containers.length === 0) return `(?:${flat})`;
  const inside = containers.flatMap((value) =>
    Array.isArray(value) ? value : Array.from(entriesOf(value) ?? [], ([, item]) => item),
  );
  return raw`(?:${flat}|[\[{](?:[\s,:]|${anyValue(inside, depth + 1)})*[\]}])`;
}

/** A pattern for a string as JSON.stringify writes it. */
function literal(text: string): string {
  return JSON.stringify(text).replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}

export function isUsualSql(json: string, { pattern }: UsualForm): string {
  return `regexp_full_match(${json}, ${quoteText(pattern)})`;
}
