import type { Dataset } from "../dataset/defaults.js";
import { resolvePlan } from "../dataset/execution/outline.js";
import { draftOf, isDataset } from "../dataset/planning/draft.js";
import { RowcastError } from "../errors/error.js";
import { checkedOptions, invalidArgument } from "../plan/arguments.js";
import { childTypes, type DataType, type Field, sameType, structType, typeName } from "../schema/data-type.js";
import { canonicalText } from "./canonical-text.js";

/**
 * The options of `assertDatasetEqual`.
 *
 * @example
 * const options: AssertOptions = { ordered: true, tolerance: 1e-9 };
 */
export interface AssertOptions {
  /** The rows must also be in the same order. By default any order will do. */
  ordered?: boolean | undefined;
  /** How far two numbers may differ, as a share of the larger, or of 1 if both are smaller. The default is 0. */
  tolerance?: number | undefined;
}

/** A row's whole text, its text without the numbers, and those numbers. */
interface RowText {
  readonly text: string;
  readonly frame: string;
  readonly numbers: readonly number[];
}

const MAX_SHOWN = 5;

/**
 * Rejects unless a dataset has exactly the expected rows, each as many times; the error lists the differences.
 * If `expected` is a dataset, on any engine, the columns' names and types must agree too, nullability and order aside.
 *
 * @example
 * await assertDatasetEqual(Dataset.from([{ qty: 2 }]).explodeQuantity("qty"), [{ qty: 1 }, { qty: 1 }]);
 */
export async function assertDatasetEqual<Row>(
  actual: Dataset<Row>,
  expected: Dataset<Row> | readonly Row[],
  options?: AssertOptions,
): Promise<void> {
  const given: AssertOptions = checkedOptions(options, { ordered: "boolean", tolerance: "any" }, "assertDatasetEqual");
  if (given.tolerance !== undefined && !(typeof given.tolerance === "number" && given.tolerance >= 0))
    throw invalidArgument("The option tolerance of assertDatasetEqual", "a number from 0", given.tolerance);
  if (!isDataset(actual)) throw invalidArgument("The first argument of assertDatasetEqual", "a dataset", actual);
  if (!isDataset(expected) && !Array.isArray(expected))
    throw invalidArgument("The second argument of assertDatasetEqual", "a dataset or an array of rows", expected);
  const found = await actual.collect();
  const wanted = Array.isArray(expected) ? expected : await (expected as Dataset<Row>).collect();
  if (isDataset(expected)) requireSameColumns(await fieldsOf(actual), await fieldsOf(expected));
  const differences = compareRows(found.map(rowText), wanted.map(rowText), given);
  if (differences) {
    const sizes = `Expected ${wanted.length} row${wanted.length === 1 ? "" : "s"}, and found ${found.length}.`;
    throw new RowcastError("ROWS_DIFFER", `The rows differ. ${sizes}${differences}`);
  }
}

async function fieldsOf(dataset: unknown): Promise<readonly Field[]> {
  return (await resolvePlan(draftOf(dataset))).fields;
}

function requireSameColumns(found: readonly Field[], wanted: readonly Field[]): void {
  const [a, b] = [structType(found), structType(wanted)];
  // A dataset without rows or a schema has no columns to compare.
  if (found.length === 0 || wanted.length === 0 || agree(a, b)) return;
  throw new RowcastError("SCHEMA_MISMATCH", `The columns differ.\nExpected: ${typeName(b)}\nFound:    ${typeName(a)}`);
}

/** A type that was inferred agrees with every declared type that such values may have. */
function agree(a: DataType, b: DataType): boolean {
  const infers = (inferred: DataType, { kind }: DataType): boolean =>
    inferred.kind === "null" ||
    (inferred.kind === "number" && (kind === "int" || kind === "long" || kind === "double")) ||
    (inferred.kind === "string" && (kind === "date" || kind === "decimal"));
  if (infers(a, b) || infers(b, a)) return true;
  if (a.kind === "struct" && b.kind === "struct") {
    const agrees = ({ name, type }: Field): boolean =>
      b.fields.some((other) => other.name === name && agree(type, other.type));
    return a.fields.length === b.fields.length && a.fields.every(agrees);
  }
  const [left, right] = [childTypes(a), childTypes(b)];
  return left.length > 0 && a.kind === b.kind ? left.every((child, i) => agree(child, right[i])) : sameType(a, b);
}

function rowText(row: unknown): RowText {
  const numbers: number[] = [];
  return { text: canonicalText(row), frame: canonicalText(row, (number) => `#${numbers.push(number)}`), numbers };
}

/** A description of the differences, or the empty string. */
function compareRows(found: RowText[], wanted: RowText[], { ordered, tolerance = 0 }: AssertOptions): string {
  const near = (a: number, b: number): boolean =>
    String(a) === String(b) ||
    (Number.isFinite(a - b) && Math.abs(a - b) <= tolerance * Math.max(1, Math.abs(a), Math.abs(b)));
  const equal = (a: RowText, b: RowText): boolean =>
    a.frame === b.frame && a.numbers.every((number, i) => near(number, b.numbers[i]));
  let [extra, missing] = unmatched(
    found,
    wanted,
    ({ text }) => text,
    () => true,
  );
  if (tolerance > 0) [extra, missing] = unmatched(extra, missing, ({ frame }) => frame, equal);
  if (extra.length + missing.length > 0) return listed("Missing", missing) + listed("Extra", extra);
  const at = ordered ? found.findIndex((row, i) => !equal(row, wanted[i])) : -1;
  return at < 0
    ? ""
    : `\nThey are in another order. Row ${at + 1} should be\n  ${wanted[at].text}\nbut is\n  ${found[at].text}`;
}

/** The rows of each side that are left when equal ones are paired off. Only rows with the same key can be equal. */
function unmatched(
  found: RowText[],
  wanted: RowText[],
  keyOf: (row: RowText) => string,
  equal: (a: RowText, b: RowText) => boolean,
): [RowText[], RowText[]] {
  const waiting = new Map<string, RowText[]>();
  for (const row of wanted) {
    const others = waiting.get(keyOf(row));
    if (others) others.push(row);
    else waiting.set(keyOf(row), [row]);
  }
  const extra = found.filter((row) => {
    const others = waiting.get(keyOf(row)) ?? [];
    const at = others.findLastIndex((other) => equal(row, other));
    return at < 0 || others.splice(at, 1).length === 0;
  });
  return [extra, [...waiting.values()].flat()];
}

function listed(title: string, rows: readonly RowText[]): string {
  const lines = rows.slice(0, MAX_SHOWN).map(({ text }) => `\n  ${text}`);
  const more = rows.length > MAX_SHOWN ? `\n  and ${rows.length - MAX_SHOWN} more` : "";
  return rows.length > 0 ? `\n${title}:${lines.join("")}${more}` : "";
}
