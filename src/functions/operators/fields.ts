// The Column methods withField and dropFields.
import { RowcastError } from "../../errors/error.js";
import type { Lowering, Site } from "../../expression/definition.js";
import type { Expression } from "../../expression/expression.js";
import { type DataType, NULL, type Row, type StructType, withNullable } from "../../schema/data-type.js";
import { getField, requireDistinctNames, requireField } from "../../schema/fields.js";
import { operator } from "../define.js";
import { constant, mismatch } from "../signature.js";
import { structBuilder } from "../structs/fields.js";
import type { Operator } from "./arithmetic.js";

/** How a struct is rebuilt. For each field of `to`: the old field, the call's new value, or an edit of the old field. */
interface Edit {
  readonly from: StructType;
  readonly to: StructType;
  readonly sources: readonly ("old" | "new" | Edit)[];
}

/** Dots lead into nested structs, and backticks quote a name that has one. */
function pathOf(arg: Expression, site: Site): string[] {
  const text = constant(arg, site, "field name");
  if (typeof text !== "string" || !/^(`[^`]+`|[^.`]+)(\.(`[^`]+`|[^.`]+))*$/.test(text))
    throw new RowcastError(
      "INVALID_ARGUMENT",
      `${site.name} needs the name of a field, such as "city" or "home.city".`,
    );
  return Array.from(text.matchAll(/`([^`]+)`|[^.`]+/g), ([plain, quoted]) => quoted ?? plain);
}

/** Sets the field at the path to a value of type `value`, or without one drops it. */
function editOf(struct: Expression, [name, ...rest]: readonly string[], value: DataType | undefined, site: Site): Edit {
  const { type: from } = struct;
  if (from.kind !== "struct") throw mismatch(site, "a struct", struct);
  const parts = from.fields.map((field) => ({ field, source: "old" as Edit["sources"][number] }));
  if (value && rest.length === 0) {
    const at = from.fields.findIndex((field) => field.name === name);
    parts[at < 0 ? parts.length : at] = { field: { name, type: value }, source: "new" };
  } else {
    const field = requireField(from.fields, name, "field");
    if (rest.length > 0 && field.type.kind === "null") return { from, to: from, sources: parts.map(() => "old") };
    const source = rest.length > 0 && editOf({ kind: "column", ...field }, rest, value, site);
    parts.splice(from.fields.indexOf(field), 1, ...(source ? [{ field: { ...field, type: source.to }, source }] : []));
  }
  const fields = parts.map(({ field }) => field);
  if (fields.length === 0)
    throw new RowcastError("INVALID_ARGUMENT", "dropFields cannot drop every field. Drop the struct itself.");
  requireDistinctNames(fields, "Use the same spelling to replace it, or another name.");
  return { from, to: { ...from, fields }, sources: parts.map(({ source }) => source) };
}

function editor({ to, sources }: Edit): (row: Row | null, value: unknown) => Row | null {
  const build = structBuilder(to);
  const readers = sources.map((source, i): ((row: Row, value: unknown) => unknown) => {
    const { name } = to.fields[i];
    if (source === "new") return (_, value) => value;
    if (source === "old") return (row) => getField(row, name);
    const edit = editor(source);
    return (row, value) => edit(getField(row, name) as Row | null, value);
  });
  return (row, value) => row && build(readers.map((read) => read(row, value)));
}

/** The struct is null in every row, so its fields are not known. */
const isNull = ([struct]: readonly Expression[]): boolean => struct.type.kind === "null";

function editing(name: string, count: number): Operator {
  const site = { name };
  const editFor = ([struct, path, value]: readonly Expression[]): Edit =>
    editOf(struct, pathOf(path, site), value?.type, site);
  return {
    arity: [count, count],
    receives: "nulls",
    total: true,
    type: (args) => ({ returns: isNull(args) ? NULL : withNullable(editFor(args).to, args[0].type.nullable) }),
    js({ args }) {
      if (isNull(args)) return () => null;
      const edit = editor(editFor(args));
      return (row: Row | null, _: string, value: unknown) => edit(row, value);
    },
    duckdb: editingSql(editFor),
    spark: editingSql(editFor),
  };
}

function editingSql(editFor: (args: readonly Expression[]) => Edit): Lowering {
  return ([struct, , value], { args }, sql) => {
    if (isNull(args)) return struct;
    const edited = (row: string, { from, to, sources }: Edit): string => {
      const values = sources.map((source, i) => {
        if (source === "new") return value;
        const old = sql.field(row, from, to.fields[i].name);
        return source === "old" ? old : edited(old, source);
      });
      return `CASE WHEN ${row} IS NOT NULL THEN ${sql.struct(to, values)} END`;
    };
    return edited(struct, editFor(args));
  };
}

export const withField = operator(".withField", editing("withField", 3));
export const dropField = operator(".dropFields", editing("dropFields", 2));
