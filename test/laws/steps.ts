import { asc, count, desc, expr, Seq } from "rowcast";
import { containsKind, type Field } from "../../src/schema/data-type.js";

/** What a step may look at to choose its arguments. */
export interface Choice {
  readonly fields: readonly Field[];
  /** A name that no column has. */
  readonly fresh: string;
  /** Steps may be able to fail. Engines differ in which rows they evaluate, so that is only for one engine's paths. */
  readonly risky: boolean;
  pick<Item>(items: readonly Item[]): Item;
}

export interface Step {
  readonly text: string;
  apply(dataset: any): any;
  /** Its result depends on the order of its input. */
  readonly needsOrder?: boolean;
  readonly endsOrder?: boolean;
}

/** Thrown by `pick` when there is nothing to pick: the step does not suit these columns. */
export const UNSUITED = Symbol("unsuited");

const named = (fields: readonly Field[], test: (field: Field) => boolean) =>
  fields.filter(test).map(({ name }) => name);
export const orderable = (fields: readonly Field[]) => named(fields, ({ type }) => !containsKind(type, "map"));
const ofKind = ({ fields, pick }: Choice, ...kinds: string[]) =>
  pick(named(fields, ({ type }) => kinds.includes(type.kind)));
const any = ({ fields, pick }: Choice) => pick(fields).name;
const key = ({ fields, pick }: Choice) => pick(orderable(fields));
/** Only the source's small numbers, and what stems from them, are in columns whose names start with n. */
const number = ({ fields, pick }: Choice) =>
  pick(named(fields, ({ name, type }) => name[0] === "n" && /^(int|long)$/.test(type.kind)));
const sortKey = (c: Choice) => [c.pick([asc, desc]), key(c), { nulls: c.pick(["first", "last"]) }] as const;

function scalar(c: Choice): string {
  const [x, y] = [number(c), number(c)];
  const safe = [
    `${x} + ${y}`,
    `coalesce(${x}, 1)`,
    `if(${x} > 1, ${y}, 0)`,
    `abs(${x} - 2)`,
    `size(filter(array(${x}, ${y}), v -> v > ${x}))`,
    "2",
  ];
  return c.pick(c.risky ? [...safe, `6 div ${x}`, `element_at(array(1, 2), ${y})`] : safe);
}

function predicate(c: Choice): string {
  return c.pick([
    () => `${any(c)} IS NOT NULL`,
    () => `${number(c)} < 2 OR ${any(c)} IS NULL`,
    () => `${scalar(c)} != 1`,
    () => `${number(c)} IN (0, 2, 3)`,
  ])();
}

/** A call of a method, with arguments that print well. */
function call(method: string, args: unknown[], traits: Partial<Step> = {}): Step {
  return {
    text: `${method}(${JSON.stringify(args).slice(1, -1)})`,
    apply: (dataset) => dataset[method](...args),
    ...traits,
  };
}

function custom(values: unknown[], apply: Step["apply"], traits: Partial<Step> = {}): Step {
  return { text: `${apply} with ${JSON.stringify(values)}`, apply, ...traits };
}

const withSql = (name: string, sql: string, traits?: Partial<Step>): Step => ({
  text: `withColumn("${name}", expr("${sql}"))`,
  apply: (dataset) => dataset.withColumn(name, expr(sql)),
  ...traits,
});

/** Every operation but the samples, which differ by engine. */
export const STEPS: readonly ((c: Choice) => Step)[] = [
  (c) => withSql(c.pick([`n${c.fresh}`, number(c)]), scalar(c)),
  (c) =>
    withSql(
      c.fresh,
      c.pick([
        `array(${number(c)}, 1)`,
        `array(named_struct('n${c.fresh}x', ${number(c)}, '${c.fresh}y', ${any(c)}))`,
        `map('k', ${any(c)})`,
      ]),
    ),
  (c) => call("select", [...new Set([any(c), number(c), any(c)])]),
  (c) => call("drop", [c.pick(c.fields.slice(1)).name]),
  (c) => call("withColumnRenamed", [any(c), c.fresh]),
  (c) => call("dropNulls", [[any(c)]]),
  (c) => call("fillNulls", [{ [number(c)]: 3 }]),
  (c) => call("where", [predicate(c)]),
  (c) => call("where", [predicate(c)]),
  (c) =>
    call(c.pick(["explode", "explodeOuter", "posexplode", "posexplodeOuter"]), [
      ofKind(c, "array"),
      { pos: `n${c.fresh}`, ...c.pick([{}, { as: c.fresh }]) },
    ]),
  (c) =>
    call(c.pick(["explode", "posexplodeOuter"]), [
      ofKind(c, "map"),
      { pos: `n${c.fresh}`, key: `${c.fresh}k`, value: c.fresh },
    ]),
  (c) => {
    const column = c.pick(
      named(
        c.fields,
        ({ type }) =>
          type.kind === "array" &&
          type.element.kind === "struct" &&
          !type.element.fields.some(({ name }) => c.fields.some((field) => field.name === name)),
      ),
    );
    return call(c.pick(["inline", "inlineOuter"]), [column]);
  },
  (c) => withSql(c.fresh, `explode(array_repeat(${c.pick([any, scalar])(c)}, ${number(c)} % 3))`),
  (c) =>
    call("selectExpr", [
      ...c.fields.map(({ name }) => name),
      `posexplode(array_repeat(${any(c)}, ${number(c)} % 3)) AS (n${c.fresh}, ${c.fresh})`,
    ]),
  (c) => {
    const [array, sql] = [c.fresh, `array_repeat(${any(c)}, ${number(c)} % 3)`];
    return custom([array, sql], (dataset) => dataset.withColumn(array, expr(sql)).explode(array));
  },
  (c) => call("replicate", [c.pick([1, 2, 2, 3, 0]), c.pick([{}, { index: `n${c.fresh}` }])]),
  (c) =>
    call("explodeQuantity", [
      number(c),
      { invalid: c.risky ? c.pick(["drop", "error"]) : "drop", ...c.pick([{}, { index: `n${c.fresh}` }]) },
    ]),
  (c) => {
    const [quantity, amount] = [number(c), number(c)];
    const split = amount === quantity ? [] : [amount];
    return call("explodeQuantity", [quantity, { size: c.pick([1, 2, number(c)]), split, invalid: "drop" }]);
  },
  (c) =>
    call("explodeRange", [
      number(c),
      number(c),
      { as: `n${c.fresh}`, step: c.pick([1, 2]), end: c.pick(["inclusive", "exclusive"]), invalid: "drop" },
    ]),
  (c) => call(c.pick(["explode", "explodeOuter"]), [[...new Set([ofKind(c, "array"), ofKind(c, "array")])]]),
  (c) => call("unpivot", [[...new Set([number(c), number(c)])], { name: c.fresh, value: `n${c.fresh}` }]),
  (c) => {
    const [name, sql] = [c.fresh, `named_struct('n${c.fresh}x', ${number(c)}, '${c.fresh}y', ${any(c)})`];
    return custom([sql], (dataset) => dataset.withColumn(name, expr(sql)).unnest(name));
  },
  (c) => call("withColumnsRenamed", [{ [any(c)]: c.fresh }]),
  (c) => call("duplicates", [any(c)]),
  (c) => {
    const sql = scalar(c);
    return custom([sql], (dataset) => dataset.dropDuplicates(() => [expr(sql)]), { needsOrder: true });
  },
  (c) => call("expect", [c.risky ? predicate(c) : `coalesce(${number(c)}, 0) < 1000000`]),
  (c) => {
    const column = any(c);
    if (c.risky) return call("expectUnique", [column]);
    return custom([column], (dataset) => dataset.dropDuplicates(column).expectUnique(column), { needsOrder: true });
  },
  (c) => {
    const [by, column, sql] = [key(c), number(c), c.pick([`sum(${scalar(c)})`, "count(*)", `max(${key(c)})`])];
    const names = { 0: `${c.fresh}a`, 2: `${c.fresh}b` };
    return custom(
      [by, column, sql],
      (dataset) =>
        dataset
          .groupBy(by)
          .pivot(column, [0, 2])
          .agg(() => expr(sql))
          .withColumnsRenamed(names),
      { endsOrder: true },
    );
  },
  (c) => {
    const column = any(c);
    return custom([column], (dataset) => dataset.select(column).union(dataset, { allowMissingColumns: true }), {
      endsOrder: true,
    });
  },
  (c) => {
    const [by, x, y, suffix, condition] = [key(c), number(c), number(c), `_${c.fresh}`, predicate(c)];
    const how = c.pick(["inner", "left", "right", "full", "semi", "anti"]);
    const further = c.pick([
      (l, r) => l[x].lt(r[y]),
      (l, r) => l[x].plus(r[y]).neq(2),
      (l, r) => l[x].gt(0).and(r[y].lt(3)),
      (l, r) => l[x].eqNullSafe(r[y]),
    ]);
    const side = (dataset) =>
      dataset
        .where(condition)
        .select(...new Set([by, y]))
        .distinct();
    return custom(
      [by, x, y, condition, how, String(further)],
      (dataset) => dataset.join(side(dataset), (l, r) => l[by].eq(r[by]).and(further(l, r)), how, { suffix }),
      { endsOrder: true },
    );
  },
  (c) => call("oversample", [key(c)], { needsOrder: true }),
  () => call("distinct", []),
  (c) => call("dropDuplicates", [[any(c)], { keep: c.pick(["first", "first", "last", "none"]) }], { needsOrder: true }),
  (c) => {
    const [column, [direction, by, nulls], keep] = [any(c), sortKey(c), c.pick(["first", "last"])];
    return c.pick([
      custom(
        [column, direction === asc, by, nulls, keep],
        (dataset) => dataset.dropDuplicates([column], { keep, orderBy: [direction(by, nulls)] }),
        { needsOrder: true },
      ),
      custom(
        [column, direction === asc, by, nulls, keep],
        (dataset) => dataset.orderBy(direction(by, nulls)).dropDuplicates([column], { keep }),
        { needsOrder: true },
      ),
    ]);
  },
  (c) => {
    const [direction, by, nulls] = sortKey(c);
    return custom([direction === asc, by, nulls], (dataset) => dataset.orderBy(direction(by, nulls)));
  },
  (c) => call("limit", [c.pick([1, 3, 5, 20, 0])], { needsOrder: true }),
  (c) => call("offset", [c.pick([1, 2])], { needsOrder: true }),
  (c) => c.pick([call("repartition", [3]), call("cache", [])]),
  (c) => {
    const [method, condition] = [
      c.pick(["union", "union", "intersect", "except", "intersectAll", "exceptAll"]),
      predicate(c),
    ];
    return custom([method, condition], (dataset) => dataset[method](dataset.where(condition)), {
      endsOrder: method === "union",
      // Which of some equal rows stay decides their places.
      needsOrder: method.endsWith("All"),
    });
  },
  (c) => {
    const [by, other, as, condition] = [key(c), any(c), c.fresh, predicate(c)];
    const how = c.pick(["inner", "left", "right", "full", "semi", "anti"]);
    const side = (dataset, sql: string) => dataset.where(sql).selectExpr(by, `${other} AS ${as}`).distinct();
    const own = predicate(c);
    return custom(
      [by, other, condition, own, how],
      (dataset) => dataset.where(own).join(side(dataset, condition), [by], how),
      { endsOrder: true },
    );
  },
  (c) => {
    const [column, as] = [number(c), `n${c.fresh}`];
    return custom([column], (dataset) => dataset.crossJoin(dataset.selectExpr(`${column} % 2 AS ${as}`).distinct()), {
      endsOrder: true,
    });
  },
  (c) => {
    const [keys, fresh, needsOrder] = [
      c.pick([[key(c)], [...new Set([key(c), key(c)])], []]),
      c.fresh,
      c.pick([false, true]),
    ];
    const sql = c.pick(
      needsOrder
        ? [`collect_list(${any(c)})`, `first(${any(c)})`, `last(${any(c)}, true)`]
        : [`sum(${scalar(c)})`, `max(${key(c)})`, `count(DISTINCT ${key(c)})`, `avg(${number(c)})`],
    );
    return custom(
      [keys, sql],
      (dataset) =>
        (keys.length > 0 ? dataset.groupBy(...keys) : dataset).agg(() => ({
          [`n${fresh}`]: count(),
          [fresh]: expr(sql),
        })),
      { needsOrder, endsOrder: true },
    );
  },
  (c) => {
    const over = `${c.pick(["", `PARTITION BY ${key(c)} `])}ORDER BY ${number(c)}${c.pick(["", " DESC"])}`;
    const sum = `sum(${scalar(c)})`;
    const peers = [
      `rank() OVER (${over})`,
      `dense_rank() OVER (${over})`,
      `${sum} OVER (${over})`,
      `count(*) OVER (${over} RANGE BETWEEN 1 PRECEDING AND CURRENT ROW)`,
    ];
    const placed = [
      `row_number() OVER (${over})`,
      `ntile(2) OVER (${over})`,
      `lag(${number(c)}) OVER (${over})`,
      `${sum} OVER (${over} ROWS BETWEEN 1 PRECEDING AND 1 FOLLOWING)`,
    ];
    const sql = c.pick([...peers, ...placed]);
    return withSql(`n${c.fresh}`, sql, { needsOrder: placed.includes(sql) });
  },
  (c) => {
    const [name, output] = [number(c), `n${c.fresh}`];
    return c.pick([
      custom([name], (dataset) => dataset.map((row) => ({ ...row, [name]: (row[name] ?? 0) + 1 }))),
      custom([name], (dataset) => dataset.filter((row) => row[name] !== 1)),
      custom([name], (dataset) => dataset.flatMap((row) => Seq.fill((row[name] ?? 1) % 3)(row))),
      custom([name], (dataset) => dataset.explodeWith(name, output, (value) => [value ?? 0, 1])),
      custom([], (dataset) => dataset.mapPartitions((rows) => [...rows]), { endsOrder: true }),
    ]);
  },
];

/** Pairs of steps that the rewrites must, or must not, swap. By chance alone they would seldom meet. */
export const REWRITTEN: readonly ((c: Choice) => Step)[] = [
  (c) => {
    const [first, second] = [c.pick(STEPS)(c), call("limit", [c.pick([1, 2, 3])])];
    return both(c.pick([first, call("where", [predicate(c)])]), second, true);
  },
  (c) => {
    const [column, name] = [number(c), `n${c.fresh}`];
    const first = c.pick([
      withSql(name, c.risky ? `6 div ${column}` : `${column} + 1`),
      withSql(column, `2 - ${column}`),
      withSql(name, `explode(array(${c.risky ? `6 div ${column}` : column}, 1))`),
      call("replicate", [column, { invalid: c.risky ? "error" : "drop" }]),
    ]);
    return both(first, call("where", [`${column} > 0`]), false);
  },
];

function both(first: Step, second: Step, needsOrder: boolean): Step {
  // A limit after a step that ends the order could keep any rows, and a closure must have rows to learn from.
  if (first.endsOrder || /[mM]ap|explodeWith/.test(first.text)) return first;
  return { text: `${first.text}.${second.text}`, apply: (dataset) => second.apply(first.apply(dataset)), needsOrder };
}
