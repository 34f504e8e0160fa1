import { commonType } from "../../schema/common-type.js";
import { arrayType, type DataType, type Field, loosened, mapType, structType } from "../../schema/data-type.js";
import { unionByName } from "../rows/names.js";

/**
 * The columns of several files together: by name, at every depth, in the order of first appearance.
 * Where two types have none in common, the earlier one stands and `onConflict` is called.
 */
export function mergeColumns(columns: readonly Field[], onConflict?: () => void): Field[] {
  const mergeFields = (fields: readonly Field[]): Field[] =>
    unionByName(fields, ({ name, type }, other) => ({ name, type: merge(type, other.type) }));
  function merge(a: DataType, b: DataType): DataType {
    if (a.kind === "struct" && b.kind === "struct") return structType(mergeFields([...a.fields, ...b.fields]));
    if (a.kind === "array" && b.kind === "array") return arrayType(merge(a.element, b.element));
    if (a.kind === "map" && b.kind === "map") return mapType(merge(a.key, b.key), merge(a.value, b.value));
    const common = commonType(a, b);
    if (!common) onConflict?.();
    return common ?? a;
  }
  return mergeFields(columns).map(({ name, type }) => ({ name, type: loosened(type) }));
}
