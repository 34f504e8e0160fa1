// Type rules and length limits for arrays, maps and strings.
import { RowcastError } from "../errors/error.js";
import type { Site, Sql } from "../expression/definition.js";
import type { Expression, Use } from "../expression/expression.js";
import { type ArrayType, arrayType, type DataType, type MapType, mapType, NULL } from "../schema/data-type.js";
import { mismatch, unifyToCompare } from "./signature.js";

/** The most elements that a function puts in one array. */
export const MAX_ELEMENTS = 2 ** 25;
/** The most characters that a function puts in one string by repeating text. */
export const MAX_CHARACTERS = 2 ** 27;

/** The type of an argument that must be an array. A bare null is an array of nulls. */
export function arrayOf(arg: Expression, site: Site, wanted = "an array"): ArrayType {
  if (arg.type.kind === "array") return arg.type;
  if (arg.type.kind === "null") return { ...arrayType(NULL), nullable: true };
  throw mismatch(site, wanted, arg);
}

export function mapOf(arg: Expression, site: Site): MapType {
  if (arg.type.kind === "map") return arg.type;
  if (arg.type.kind === "null") return { ...mapType(NULL, NULL), nullable: true };
  throw mismatch(site, "a map", arg);
}

export function elementOf(type: DataType): DataType {
  return (type as ArrayType).element;
}

/** The type that both a collection's members and a value convert to. */
export function unifyMember(member: DataType, value: Expression, site: Site): DataType {
  return unifyToCompare([{ kind: "column", name: "", type: member }, value], site);
}

/** An error that names the column being computed. */
export function failure(use: Use, code: RowcastError["code"], message: string): RowcastError {
  return new RowcastError(code, message, { column: use.label });
}

function tooLong(name: string, size: number | string, limit: number): string {
  return `${name} would give a length of ${size}, past the limit of ${limit}. To repeat rows, use replicate.`;
}

export function checkLength(use: Use, name: string, size: number, limit: number): void {
  if (size > limit) throw failure(use, "LIMIT_EXCEEDED", tooLong(name, size, limit));
}

export function joinedArrays(use: Use, name: string, arrays: readonly unknown[][]): unknown[] {
  const size = arrays.reduce((sum, items) => sum + items.length, 0);
  checkLength(use, name, size, MAX_ELEMENTS);
  return arrays.flat();
}

/** The SQL equivalent of `checkLength`. */
export function checkedLength(use: Use, sql: Sql, name: string, size: string, limit: number, value: string): string {
  const error = sql.fail("LIMIT_EXCEEDED", tooLong(name, "{}", limit), [size], use.label);
  return `CASE WHEN ${size} > ${limit} THEN ${error} ELSE ${value} END`;
}

/** `value`, or null if one of `args` is. */
export function nullIfAny(args: readonly string[], value: string): string {
  return `CASE WHEN ${args.map((arg) => `${arg} IS NOT NULL`).join(" AND ")} THEN ${value} END`;
}
