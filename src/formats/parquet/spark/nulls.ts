import type { Relation, SparkField, SparkType } from "../../../engines/spark/connect/messages.js";
import type { Query } from "../../../engines/spark/query.js";
import { identifier } from "../../../engines/spark/syntax.js";
import { arrayType, BOOLEAN } from "../../../schema/data-type.js";

/** Builds a predicate that is true if a test holds for any value at one nested path of a row. */
type Somewhere = (test: (value: string) => string) => string;

/** The columns, with the null type for each leaf that holds only nulls: its writer had no type to give it. */
export async function withUntypedNulls(
  query: Query,
  relation: Relation,
  columns: readonly SparkField[],
): Promise<SparkField[]> {
  const { lambda } = query.builder.renderer.sql;
  const each =
    (at: Somewhere, items: (value: string) => string): Somewhere =>
    (test) =>
      at((value) => `exists(${items(value)}, ${lambda(1, test)})`);

  function mapLeaves(type: SparkType, at: Somewhere, leaf: (type: SparkType, at: Somewhere) => SparkType): SparkType {
    const { array, map, struct } = type;
    if (array) return { array: { elementType: mapLeaves(array.elementType, each(at, String), leaf) } };
    if (map) {
      const keyType = mapLeaves(
        map.keyType,
        each(at, (value) => `map_keys(${value})`),
        leaf,
      );
      return {
        map: {
          keyType,
          valueType: mapLeaves(
            map.valueType,
            each(at, (value) => `map_values(${value})`),
            leaf,
          ),
        },
      };
    }
    if (!struct) return leaf(type, at);
    const fields = struct.fields.map(({ name, dataType }) => ({
      name,
      dataType: mapLeaves(dataType, (test) => at((value) => test(`${value}.${identifier(name)}`)), leaf),
    }));
    return { struct: { fields } };
  }

  const row = { struct: { fields: [...columns] } };
  const inRow: Somewhere = (test) => test("stored");
  const probes: string[] = [];
  mapLeaves(row, inRow, (type, at) => {
    probes.push(`coalesce(bool_or(${at((value) => `${value} IS NOT NULL`)}), false)`);
    return type;
  });
  const [{ filled }] = await query.rows<{ filled: boolean[] }>(
    `SELECT array(${probes.join(", ")}) FROM ${query.table(relation)} AS stored`,
    [{ name: "filled", type: arrayType(BOOLEAN) }],
  );
  return mapLeaves(row, inRow, (type) => (filled.shift() ? type : { null: {} })).struct?.fields ?? [];
}
