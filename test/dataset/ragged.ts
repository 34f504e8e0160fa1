import { isDeepStrictEqual } from "node:util";
import fc from "fast-check";
import { Dataset, desc, expr, Seq } from "rowcast";
import { expect } from "vitest";

// Random pipelines over ragged objects, each step beside what plain arrays do.

class Item {
  constructor(
    readonly id: number,
    readonly group: number,
    readonly qty: number,
  ) {}
}

/** Optional fields, a union, a dictionary and instances. The last row brings a new key and a new type. */
function ragged(size: number, from: number): any[] {
  return Array.from({ length: size }, (_, id) => {
    const row = { id, group: id % 5, qty: id % 3 };
    if (id === size - 1) return { ...row, group: "4", late: "x" };
    if (id < from) return row;
    return [
      row,
      { ...row, note: `é${id % 4}`, tags: ["a", "b"].slice(id % 3) },
      { note: undefined, ...row, stock: { [`k${id % 300}`]: id } },
      new Item(id, row.group, row.qty),
    ][id % 4];
  });
}

function changed(row: any, changes: object): any {
  return Object.setPrototypeOf({ ...row, ...changes }, Object.getPrototypeOf(row));
}

function firstOfEach(rows: any[], key: (row: any) => unknown): any[] {
  const seen = new Set();
  return rows.filter((row) => !seen.has(key(row)) && seen.add(key(row)));
}

/** Wraps a closure so that its calls are recorded. */
type Watch = <Fn>(fn: Fn) => Fn;
type Step = readonly [dataset: (rows: any, watch: Watch) => any, arrays: (rows: any[], watch: Watch) => any[]];

const both = (step: (rows: any, watch: Watch) => any): Step => [step, step];

const SHARED: Record<string, Step> = {
  counter: both((rows, watch) => {
    let n = 0;
    return rows.map(watch((row) => changed(row, { qty: n++ % 3 })));
  }),
  rememberingFilter: both((rows, watch) => {
    let n = 0;
    return rows.filter(watch(() => n++ % 7 !== 3));
  }),
  fill: [
    (rows, watch) => rows.flatMap(watch((row) => Seq.fill(row.qty)(row))),
    (rows, watch) => rows.flatMap(watch((row) => Array(row.qty).fill(row))),
  ],
  where: [(rows) => rows.where("id % 4 <> 2"), (rows) => rows.filter((row) => row.id % 4 !== 2)],
  orderBy: [(rows) => rows.orderBy(desc("qty")), (rows) => rows.toSorted((a, b) => b.qty - a.qty)],
  twice: [(rows) => rows.union(rows.where("qty = 1")), (rows) => [...rows, ...rows.filter((row) => row.qty === 1)]],
  offset: [(rows) => rows.offset(3), (rows) => rows.slice(3)],
  firstOfId: [(rows) => rows.dropDuplicates(["id"]), (rows) => firstOfEach(rows, (row) => row.id)],
  units: [
    (rows) => rows.explodeQuantity("qty"),
    (rows) => rows.flatMap((row) => Array(row.qty).fill(changed(row, { qty: 1 }))),
  ],
};

const OBJECT_STEPS: Record<string, Step> = {
  ...SHARED,
  lateKey: both((rows, watch) => rows.map(watch((row) => (row.late ? changed(row, { later: [1] }) : row)))),
  hasNote: [
    (rows) => rows.where("note IS NULL OR note > 'é1'"),
    (rows) => rows.filter((r) => !r.note || r.note > "é1"),
  ],
  mixedKey: [
    (rows) => rows.dropDuplicates(["group", "note"]),
    (rows) => firstOfEach(rows, (row) => JSON.stringify([row.group, row.note])),
  ],
  isLate: [
    (rows) => rows.withColumn("flag", expr("upper(late)")),
    (rows) => rows.map((row) => changed(row, { flag: row.late ? "X" : null })),
  ],
  tags: [
    (rows) => rows.explodeOuter("tags", { as: "tag" }).drop("tags"),
    (rows) =>
      rows.flatMap((row) =>
        (row.tags?.length ? row.tags : [null]).map((tag) => {
          const copy = changed(row, { tag });
          delete copy.tags;
          return copy;
        }),
      ),
  ],
  known: [
    (rows) => rows.join(Dataset.of([{ qty: 0 }, { qty: 1, x: 1 }]), ["qty"], "semi"),
    (rows) => rows.filter((row) => row.qty < 2),
  ],
};

const TABLE_STEPS: Record<string, Step> = {
  ...SHARED,
  lateValue: both((rows, watch) => rows.map(watch((row) => ({ ...row, v: row.id === row.size - 1 ? "x" : null })))),
};

function pipelines(steps: Record<string, Step>, sizes: readonly number[]) {
  return fc.record({
    size: fc.constantFrom(...sizes),
    names: fc.array(fc.constantFrom(...Object.keys(steps)), { minLength: 1, maxLength: 4 }),
    regular: fc.boolean(),
    source: fc.constantFrom("array", "iterable", "async"),
    action: fc.constantFrom("collect", "iterate", "count"),
  });
}

type Pipeline = ReturnType<typeof pipelines> extends fc.Arbitrary<infer Value> ? Value : never;

async function compare(
  steps: Record<string, Step>,
  { names, source, action }: Pipeline,
  rows: any[],
  from: (rows: any) => any,
): Promise<void> {
  const calls: number[][][] = [[], []];
  const watcher =
    (side: number): Watch =>
    (fn: any): any => {
      const ids: number[] = [];
      calls[side].push(ids);
      return (row) => ids.push(row.id) && fn(row);
    };
  async function* later() {
    yield* rows;
  }
  const given = source === "array" ? rows : source === "async" ? later() : rows.values();
  const dataset = names.reduce((current, name) => steps[name][0](current, watcher(0)), from(given));
  const expected = names.reduce((current, name) => steps[name][1](current, watcher(1)), rows);
  if (action === "count") expect(await dataset.count()).toBe(expected.length);
  else {
    const found: any[] = action === "collect" ? await dataset.collect() : [];
    if (action === "iterate") for await (const row of dataset) found.push(row);
    expect(found.length).toBe(expected.length);
    const at = found.findIndex(
      (row, i) => !isDeepStrictEqual(row, expected[i]) || `${Object.keys(row)}` !== `${Object.keys(expected[i])}`,
    );
    expect([found[at], Object.keys(found[at] ?? {})]).toStrictEqual([expected[at], Object.keys(expected[at] ?? {})]);
  }
  expect(isDeepStrictEqual(calls[0], calls[1]), "each closure saw each row once, in order").toBe(true);
}

export function checkObjects(sizes: readonly number[], numRuns: number): Promise<void> {
  return fc.assert(
    fc.asyncProperty(pipelines(OBJECT_STEPS, sizes), (pipeline) => {
      const { size, regular } = pipeline;
      return compare(OBJECT_STEPS, pipeline, ragged(size, regular ? size - 2 : 0), Dataset.of);
    }),
    { seed: 13, numRuns, endOnFailure: true },
  );
}

export function checkTables(from: (rows: any) => any, sizes: readonly number[], numRuns: number): Promise<void> {
  return fc.assert(
    fc.asyncProperty(pipelines(TABLE_STEPS, sizes), (pipeline) => {
      const { size } = pipeline;
      const rows = Array.from({ length: size }, (_, id) => ({ id, size, qty: id % 3, v: null }));
      return compare(TABLE_STEPS, pipeline, rows, from);
    }),
    { seed: 13, numRuns, endOnFailure: true },
  );
}
