import { fitter } from "./check.js";
import {
  childTypes,
  containsKind,
  type DataType,
  type Layout,
  type Row,
  sameType,
  structType,
  withNullable,
} from "./data-type.js";

/** How many input rows are searched for a value, and how many results may pass before it is taken for plain text. */
const MAX_ROWS = 1000;

/** What is known of the text at one place in a closure's results. */
interface Place {
  /** The input's decimal and date types that every value so far is spelled as. */
  candidates: readonly DataType[];
  /** The one of them that a value came from. */
  source?: DataType | undefined;
  seen: number;
}

function isTextual({ kind }: DataType): boolean {
  return kind === "decimal" || kind === "date";
}

function textualTypes(type: DataType): DataType[] {
  return isTextual(type) ? [type] : childTypes(type).flatMap(textualTypes);
}

/** Calls `visit` for each string in a value, with its type and its path. */
function eachText(
  value: unknown,
  type: DataType,
  path: string,
  visit: (text: string, type: DataType, path: string) => void,
): void {
  if (typeof value === "string") visit(value, type, path);
  else if (typeof value !== "object" || value === null) return;
  else if (type.kind === "array")
    for (const item of value as unknown[]) eachText(item, type.element, `${path}/`, visit);
  else if (type.kind === "struct")
    for (const field of type.fields) eachText((value as Row)[field.name], field.type, `${path}\0${field.name}`, visit);
  else if (type.kind === "map" && value instanceof Map) {
    for (const [key, item] of value) {
      eachText(key, type.key, `${path}<`, visit);
      eachText(item, type.value, `${path}>`, visit);
    }
  }
}

/** The type of the first string column in which a row holds the text. */
export function stringTypeOf({ fields, scalar }: Layout, rows: readonly unknown[], text: string): DataType | undefined {
  if (!fields.some(({ type }) => containsKind(type, "string"))) return undefined;
  const rowType = scalar ? fields[0].type : structType(fields);
  let found: DataType | undefined;
  const visit = (value: string, type: DataType): void => {
    if (value === text && type.kind === "string") found ??= type;
  };
  for (let i = 0; i < rows.length && !found; i++) eachText(rows[i], rowType, "", visit);
  return found;
}

/** Decimals and dates are text in JavaScript. This finds where a closure has put those of its input. */
export class Provenance {
  private readonly places = new Map<string, Place>();
  private readonly types: DataType[] = [];
  private inputType: DataType = structType([]);
  private inputRows: readonly unknown[] = [];
  /** The types under which the input holds each text. */
  private sources: Map<string, Set<DataType>> | undefined;

  /** Undefined if the input has neither. */
  static of(input: Layout): Provenance | undefined {
    return input.fields.some(({ type }) => textualTypes(type).length > 0) ? new Provenance() : undefined;
  }

  /** No place can still turn out to be a decimal or a date. */
  get decided(): boolean {
    return [...this.places.values()].every(({ candidates, source }) => source || candidates.length === 0);
  }

  input({ fields, scalar }: Layout, rows: readonly unknown[]): void {
    this.inputType = scalar ? fields[0].type : structType(fields);
    this.inputRows = rows;
    this.sources = undefined;
    for (const type of textualTypes(this.inputType))
      if (!this.types.some((known) => sameType(known, type))) this.types.push(type);
  }

  /** Takes a result of the given type, and the row that it was made from. Returns whether a type has changed. */
  add(result: unknown, resultType: DataType, input: unknown): boolean {
    let changed = false;
    eachText(result, resultType, "", (text, _, path) => {
      const place = this.places.get(path) ?? { candidates: this.types, seen: 0 };
      this.places.set(path, place);
      if (place.candidates.length === 0) return;
      const before = place.source;
      place.candidates = place.candidates.filter((type) => fitter(type)(text));
      if (before && place.candidates.includes(before)) return;
      const found = place.candidates.length > 0 ? this.sourcesOf(text, input) : [];
      place.source = place.candidates.find((type) => found.some((source) => sameType(source, type)));
      if (!place.source && (before || found.length > 0 || ++place.seen === MAX_ROWS)) place.candidates = [];
      changed ||= place.source !== before;
    });
    return changed;
  }

  private sourcesOf(text: string, input: unknown): DataType[] {
    const own: DataType[] = [];
    eachText(input, this.inputType, "", (value, type) => value === text && own.push(type));
    if (own.length > 0) return own;
    if (!this.sources) {
      const sources = new Map<string, Set<DataType>>();
      for (const row of this.inputRows.slice(0, MAX_ROWS))
        eachText(row, this.inputType, "", (value, type) => {
          if (isTextual(type)) sources.set(value, (sources.get(value) ?? new Set()).add(type));
        });
      this.sources = sources;
    }
    return [...(this.sources.get(text) ?? [])];
  }

  /** The results' type, with each text that came from a decimal or a date as that. */
  typed(type: DataType, path = ""): DataType {
    if (type.kind === "string") return withNullable(this.places.get(path)?.source ?? type, type.nullable);
    if (type.kind === "array") return { ...type, element: this.typed(type.element, `${path}/`) };
    if (type.kind === "map")
      return { ...type, key: this.typed(type.key, `${path}<`), value: this.typed(type.value, `${path}>`) };
    if (type.kind !== "struct") return type;
    const fields = type.fields.map(({ name, type }) => ({ name, type: this.typed(type, `${path}\0${name}`) }));
    return { ...type, fields };
  }
}
