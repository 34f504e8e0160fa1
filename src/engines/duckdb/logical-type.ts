import type { LogicalType } from "@duckdb/node-bindings";
import { type DataType, NULL } from "../../schema/data-type.js";
import { duckdb, FILLER } from "./dialect.js";
import type { Raw } from "./driver.js";
import { physicalName } from "./quote.js";

/** A type as the C API takes it. */
export function logicalType(raw: Raw, type: DataType): LogicalType {
  switch (type.kind) {
    case "decimal":
      return raw.create_decimal_type(type.precision, type.scale);
    case "array":
      return raw.create_list_type(logicalType(raw, type.element));
    case "map":
      return raw.create_map_type(logicalType(raw, type.key), logicalType(raw, type.value));
    case "struct": {
      const fields = type.fields.length > 0 ? type.fields : [{ name: FILLER, type: NULL }];
      return raw.create_struct_type(
        fields.map((field) => logicalType(raw, field.type)),
        fields.map((field) => physicalName(field.name)),
      );
    }
    default:
      return raw.create_logical_type(raw.Type[duckdb.type(type) as keyof typeof raw.Type]);
  }
}
