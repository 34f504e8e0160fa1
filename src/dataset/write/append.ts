import type { Backend, Run, WriteRequest } from "../../engines/backend.js";
import { RowcastError } from "../../errors/error.js";
import { columnRef, type Expression } from "../../expression/expression.js";
import { FORMATS } from "../../formats/table.js";
import { converted } from "../../plan/bind/build.js";
import type { Plan } from "../../plan/nodes.js";
import { type Output, project } from "../../plan/steps/project.js";
import {
  childTypes,
  type DataType,
  type Field,
  isFloating,
  isIntegral,
  isNumeric,
  typeName,
} from "../../schema/data-type.js";
import { findField } from "../../schema/fields.js";

type Dialect = Pick<WriteRequest["options"], "header" | "delimiter">;

/** The plan with the columns of the folder that it is appended to: in their order, and for Parquet of their types. */
export async function matchedToFolder(
  backend: Backend,
  plan: Plan,
  { format, path, options }: WriteRequest,
  run: Run,
): Promise<Plan> {
  const { header, delimiter, partitionBy = [] } = options;
  const describe = (options: Dialect): Promise<readonly Field[]> =>
    backend.describe({ format, paths: [path], options }, run);
  const stored = await describe(format === "csv" ? { header, delimiter } : {}).catch((error) => {
    if (error instanceof RowcastError && error.code === "FILE_NOT_FOUND") return [];
    throw error;
  });
  if (stored.length === 0) return plan;
  if (format === "csv") await requireSameDialect(path, plan, stored, options, describe);
  if (header === false && stored.length === plan.fields.length) return plan;
  const mismatch = (column: string, fault: string): RowcastError =>
    new RowcastError(
      "SCHEMA_MISMATCH",
      `Cannot append to ${path}: column "${column}" ${fault}. Give the rows the folder's schema, or overwrite it.`,
      { column, file: path },
    );
  const extra = plan.fields.find(({ name }) => !findField(stored, name));
  if (extra) throw mismatch(extra.name, "is not in the folder");
  const outputs = stored.map(({ name, type }: Field): Output => {
    const field = findField(plan.fields, name);
    if (!field) throw mismatch(name, "is not in the new rows");
    const column: Expression = columnRef(field);
    // Text files and folder names have no types to agree with.
    if (!FORMATS[format].binary || partitionBy.includes(field.name)) return [field.name, column];
    const target = storedAs(field.type, type);
    if (!target) throw mismatch(name, `is ${typeName(type)} there and ${typeName(field.type)} here`);
    return [name, converted(column, target, name)];
  });
  return project(plan, outputs);
}

/** Refuses CSV options that differ from the folder's, where that shows: read another way, it has the plan's columns. */
async function requireSameDialect(
  path: string,
  { fields }: Plan,
  stored: readonly Field[],
  { header, delimiter }: Dialect,
  describe: (options: Dialect) => Promise<readonly Field[]>,
): Promise<void> {
  const hasNames = (found: readonly Field[]): boolean => fields.every(({ name }) => findField(found, name));
  if (header !== false && (delimiter === undefined || hasNames(stored))) return;
  const found = await describe(header === false ? { delimiter } : {}).catch((error) => {
    if (error instanceof RowcastError && /^(MALFORMED_ROW|DUPLICATE_COLUMN|AMBIGUOUS_INPUT)$/.test(error.code))
      return [];
    throw error;
  });
  if (!hasNames(found)) return;
  const fault =
    header === false
      ? "each of its files starts with a header, so a reader would take the first new row for one. Leave out header: false"
      : `its files have another delimiter than ${JSON.stringify(delimiter)}. Write with theirs`;
  throw new RowcastError("SCHEMA_MISMATCH", `Cannot append to ${path}: ${fault}, or overwrite it.`, { file: path });
}

/** The type to write so that the folder has one schema. An inferred `number` takes the stored type, and integers may widen. */
function storedAs(ours: DataType, theirs: DataType): DataType | undefined {
  if (ours.kind === "null") return theirs;
  if (isNumeric(ours) && isNumeric(theirs)) {
    if (ours.kind === "bigint" && theirs.kind === "long") return ours;
    const widens = isIntegral(ours) && (isFloating(theirs) || (ours.kind === "int" && isIntegral(theirs)));
    return ours.kind === "number" ||
      widens ||
      typeName(ours) === typeName(theirs) ||
      (ours.kind === "long" && theirs.kind === "bigint")
      ? theirs
      : undefined;
  }
  if (ours.kind !== theirs.kind || childTypes(ours).length !== childTypes(theirs).length) return undefined;
  if (ours.kind === "struct" && theirs.kind === "struct") {
    const fields = theirs.fields.map(({ name, type }) => {
      const field = findField(ours.fields, name);
      return { name, type: field && storedAs(field.type, type) };
    });
    return fields.every((field): field is Field => field.type !== undefined) ? { ...theirs, fields } : undefined;
  }
  const [first, second] = childTypes(ours).map((child, i) => storedAs(child, childTypes(theirs)[i]));
  if (theirs.kind === "array") return first && { ...theirs, element: first };
  if (theirs.kind === "map") return first && second && { ...theirs, key: first, value: second };
  return theirs;
}
