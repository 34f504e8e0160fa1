import type { StructType } from "../../schema/data-type.js";
import type { Dialect } from "../sql/dialect.js";
import { identifier, literalSql, structSql, typeSql } from "./syntax.js";

export const sparkDialect: Dialect = {
  name: "spark",
  keepsOrder: false,
  hashesEveryJoin: true,
  distinctWindows: false,
  limits: { depth: 40, selects: 20 },

  literal: literalSql,
  type: typeSql,
  field: (struct, _, name) => `(${struct}).${identifier(name)}`,
  struct: (type, values) =>
    structSql(
      (type as StructType).fields.map(({ name }) => name),
      values,
    ),
  lambda: (parameters, body) => `${parameters.length > 1 ? `(${parameters.join(", ")})` : parameters[0]} -> ${body}`,
  transform: (array, lambda) => `transform(${array}, ${lambda})`,
  bind: (name, value, body) => `transform(array(${value}), ${name} -> ${body})[0]`,
  raise: (message) => `raise_error(${message})`,
  // The optimiser moves nothing that it takes for non-deterministic.
  noPushdown: (predicate) => `if(spark_partition_id() >= 0, ${predicate}, false)`,

  sortArray: (array) => `sort_array(${array})`,
  sortKey: (value) => value,
  // Spark casts the offset to the key's type, so that must be wide.
  rangeKey(value, type) {
    if (type.kind === "decimal") return `CAST(${value} AS DECIMAL(38,${type.scale}))`;
    return type.kind === "int" ? `CAST(${value} AS BIGINT)` : value;
  },
  rowId: "monotonically_increasing_id()",
  random: (seed) => `rand(${seed})`,

  unnest(array, { element, position, outer }) {
    const generator = `${position ? "posexplode" : "explode"}${outer ? "_outer" : ""}`;
    return `${generator}(${array}) AS ${position ? `(${position}, ${element})` : element}`;
  },
  steps: (from, until, step) =>
    `if(${from} < ${until}, sequence(CAST(${from} AS BIGINT), ${until} - 1L, ${step}L), array())`,
};
