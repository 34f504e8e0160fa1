import fc from "fast-check";
import { schema, t } from "rowcast";
import { arbitraryRow } from "rowcast/testing";

/** ROWCAST_TEST_SEED and ROWCAST_TEST_SCALE search other and more cases than a normal run does. */
export function runs(numRuns: number): fc.Parameters<unknown> {
  const { ROWCAST_TEST_SEED = "20240229", ROWCAST_TEST_SCALE = "1" } = process.env;
  return {
    seed: Number(ROWCAST_TEST_SEED),
    numRuns: numRuns * Number(ROWCAST_TEST_SCALE),
    interruptAfterTimeLimit: 100_000 * Number(ROWCAST_TEST_SCALE),
    markInterruptAsFailure: true,
    includeErrorInReport: true,
  };
}

const keyType = fc.constantFrom<any>(t.string, t.int, t.long, t.bigint, t.boolean, t.date, t.decimal(12, 2));
const simpleType = fc.oneof(
  keyType,
  fc.constantFrom<any>(t.double, t.number, t.timestamp, t.binary, t.decimal(38, 10), t.enum(["S", "M"])),
);
const perhapsNullable = (types: fc.Arbitrary<any>) =>
  fc.tuple(types, fc.boolean()).map(([type, nullable]) => (nullable ? type.nullable() : type));

/** Any column type, nested up to `depth` levels. */
export function columnType(depth = 2): fc.Arbitrary<any> {
  if (depth === 0) return perhapsNullable(simpleType);
  const inner = columnType(depth - 1);
  return perhapsNullable(
    fc.oneof(
      { weight: 5, arbitrary: simpleType },
      inner.map((element) => t.array(element)),
      fc.tuple(keyType, inner).map(([key, value]) => t.map(key, value)),
      fc.tuple(inner, inner).map(([x, y]) => t.struct({ x, y })),
    ),
  );
}

export interface Table {
  readonly schema: any;
  readonly rows: any[];
}

/**
 * A schema of the columns `a` and `b`, of any type, and `extra` ones; and rows for it. Each column draws from a few values,
 * so that there are duplicates and ties. `given` columns draw from their own arbitrary.
 */
export function tables(
  extra: Record<string, fc.Arbitrary<any>> = {},
  given: Record<string, [type: any, values: fc.Arbitrary<unknown>]> = {},
): fc.Arbitrary<Table> {
  return fc.record({ a: columnType(), b: columnType(), ...extra }).chain((types) => {
    const own = Object.entries(given);
    const declared = schema({ ...types, ...Object.fromEntries(own.map(([name, [type]]) => [name, type])) });
    return fc.array(arbitraryRow<any>(schema({ ...types })), { minLength: 3, maxLength: 3 }).chain((pool) => {
      const columns = Object.keys(types).map((name) => [name, fc.constantFrom(...pool.map((row) => row[name]))]);
      const row = fc.record(Object.fromEntries([...columns, ...own.map(([name, [, values]]) => [name, values])]), {
        noNullPrototype: true,
      });
      return fc.array(row, { maxLength: 12, size: "max" }).map((rows) => ({ schema: declared, rows }));
    });
  });
}
