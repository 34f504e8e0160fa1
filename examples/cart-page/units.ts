import { count, type MemoryDataset, parseCsv, type Reject, schema, sum, t } from "rowcast";

/** The columns are known only when a file arrives, so these rows are loosely typed. */
export type Rows = MemoryDataset<Record<string, unknown>>;

export interface Choices {
  readonly quantity: string;
  readonly amount: string | undefined;
  readonly places: number;
}

export interface BadRow {
  readonly line: number | null;
  readonly problem: string;
}

export interface Units {
  readonly before: Rows;
  readonly after: Rows;
  readonly bad: BadRow[];
}

/** Every cell as text. Broken rows are reported by `toUnits`. */
export function asText(csv: Uint8Array): MemoryDataset<Record<string, string | null>> {
  return parseCsv(csv, undefined, { rejects: () => {} });
}

export function toUnits(csv: Uint8Array, columns: readonly string[], { quantity, amount, places }: Choices): Units {
  const typeOf = (name: string) =>
    name === quantity ? t.int : name === amount ? t.decimal(24, places).nullable() : t.string.nullable();
  const bad: BadRow[] = [];
  const rejects = ({ line, column, reason }: Reject) =>
    void bad.push({ line, problem: column === null ? reason : `${column}: ${reason}` });
  const parsed: Rows = parseCsv(csv, schema(Object.fromEntries(columns.map((name) => [name, typeOf(name)]))), {
    rejects,
  });

  function problemOf(row: Record<string, unknown>): string | undefined {
    if (Number(row[quantity]) < 0) return "The quantity is negative";
    if (row[quantity] === 0 && amount !== undefined && Number(row[amount]) !== 0) return "No unit can take the amount";
  }
  for (const row of parsed) {
    const problem = problemOf(row);
    if (problem) bad.push({ line: null, problem: `${problem}: ${Object.values(row).join(", ")}` });
  }

  const before = parsed.filter((row) => !problemOf(row));
  // What is left to drop is a quantity of zero with nothing to share.
  const after = before.explodeQuantity(quantity, { split: amount === undefined ? [] : [amount], invalid: "drop" });
  return { before, after, bad };
}

export function totals(rows: Rows, { quantity, amount }: Choices): { rows: number; quantity: number; amount: unknown } {
  const [row] = rows
    .agg(($) => ({ rows: count(), quantity: sum($[quantity]), amount: sum($[amount ?? quantity]) }))
    .toArray();
  return { rows: row.rows, quantity: Number(row.quantity), amount: row.amount ?? 0 };
}
