import {
  collectList,
  count,
  denseRank,
  desc,
  expr,
  lag,
  lead,
  ntile,
  rank,
  rowNumber,
  schema,
  sum,
  Window,
} from "rowcast";
import { describe, it } from "vitest";
import { engines, expectBag, expectError, expectRows } from "../support/engines.js";

const rows = [3, 1, null, 3, 7, 4, null, 1, 9, 4, 4, 2].map((at, id) => ({ id, user: id % 3 ? "a" : null, at }));
const partitionOf = (row) => rows.filter(({ user }) => user === row.user);
const BOUNDS = [-Infinity, -2, -1, 0, 1, 3, Infinity];
const FRAMES = BOUNDS.flatMap((a) => BOUNDS.filter((b) => a <= b && a < Infinity && b > -Infinity).map((b) => [a, b]));
const bound = (n: number) =>
  n === -Infinity ? Window.unboundedPreceding : n === Infinity ? Window.unboundedFollowing : n;
const total = (frame) => (frame.length > 0 ? frame.reduce((sum, { id }) => sum + id, 0) : null);

describe.each(engines)("windows on $name", (engine) => {
  const events = engine.from(rows, schema("id INT, user STRING, at INT"));
  const byUser = Window.partitionBy("user");

  /** One column for each frame, in one query. */
  async function expectFrames(
    over: (a: number, b: number) => unknown,
    frameOf: (row, a: number, b: number) => unknown[],
  ) {
    const actual = events.withColumns(($) =>
      Object.fromEntries(FRAMES.map(([a, b], i) => [`f${i}`, sum($.id).over(over(bound(a), bound(b)))])),
    );
    const expected = rows.map((row) => ({
      ...row,
      ...Object.fromEntries(FRAMES.map(([a, b], i) => [`f${i}`, total(frameOf(row, a, b))])),
    }));
    await expectRows(engine, actual, expected);
  }

  it("ranks rows, and leaves them in their places", async () => {
    const [tied, strict] = [byUser.orderBy(desc("at")), byUser.orderBy(desc("at"), "id")];
    const ranked = events.withColumns(($) => ({
      n: rowNumber().over(strict),
      rank: rank().over(tied),
      dense: denseRank().over(tied),
      before: lag($.id).over(strict),
      after: lead($.id, 2, -1).over(strict),
      half: ntile(2).over(strict),
    }));
    const expected = rows.map((row) => {
      const sorted = partitionOf(row).sort((x, y) => (y.at ?? -1) - (x.at ?? -1));
      const i = sorted.indexOf(row);
      const ahead = sorted.filter(({ at }) => (at ?? -1) > (row.at ?? -1));
      return {
        ...row,
        n: i + 1,
        rank: ahead.length + 1,
        dense: new Set(ahead.map(({ at }) => at)).size + 1,
        before: sorted[i - 1]?.id ?? null,
        after: sorted[i + 2]?.id ?? -1,
        half: i < sorted.length / 2 ? 1 : 2,
      };
    });
    await expectRows(engine, ranked, expected);
  });

  it("takes the whole partition without an order, and runs through the last peer with one", async () => {
    const counted = events.withColumns(() => ({
      all: count().over(byUser),
      sofar: expr("count(*) OVER (PARTITION BY user ORDER BY at)"),
    }));
    await expectRows(
      engine,
      counted,
      rows.map((row) => ({
        ...row,
        all: partitionOf(row).length,
        sofar: partitionOf(row).filter(({ at }) => (at ?? -1) <= (row.at ?? -1)).length,
      })),
    );
  });

  it("sums over every frame of rows", () =>
    expectFrames(
      (a, b) => byUser.orderBy("id").rowsBetween(a, b),
      (row, a, b) => {
        const all = partitionOf(row);
        return all.filter((_, i) => i - all.indexOf(row) >= a && i - all.indexOf(row) <= b);
      },
    ));

  it.each([1, -1])("sums over every frame of a range, in direction %d", (direction) =>
    expectFrames(
      (a, b) => byUser.orderBy(direction > 0 ? "at" : desc("at")).rangeBetween(a, b),
      (row, a, b) =>
        partitionOf(row).filter(({ at }) => {
          if (at === null && row.at === null) return true;
          const distance = ((at ?? -1000) - (row.at ?? -1000)) * direction;
          return distance >= a && distance <= b;
        }),
    ),
  );

  it("measures a range over dates in days, and over decimals exactly", async () => {
    const days = engine.fromTuples(
      [
        ["2024-02-28", "0.1"],
        ["2024-03-01", "1.1"],
        ["2024-03-02", "2.2"],
      ],
      schema("d DATE, x DECIMAL(3,1)"),
    );
    const near = (name: string, reach: number) => count().over(Window.orderBy(name).rangeBetween(-reach, 0));
    await expectBag(
      days.select(() => ({ d: near("d", 2), x: near("x", 1), y: near("x", 1000.5) })),
      [
        { d: 1, x: 1, y: 1 },
        { d: 2, x: 2, y: 2 },
        { d: 2, x: 1, y: 3 },
      ],
    );
    await expectError(() => days.withColumn("n", near("x", 1.05)), "INVALID_ARGUMENT");
  });

  it("feeds an ordered aggregate its frame in order", async () => {
    const over = (a: number, b: number) => Window.orderBy("id").rowsBetween(bound(a), bound(b));
    const lists = engine.range(3).select(($) => ({
      past: collectList($.id).over(over(-Infinity, 0)),
      rest: collectList($.id).over(over(0, Infinity)),
    }));
    await expectBag(lists, [
      { past: [0], rest: [0, 1, 2] },
      { past: [0, 1], rest: [1, 2] },
      { past: [0, 1, 2], rest: [2] },
    ]);
  });

  it("refuses a ranking without an order, and a window in where", async () => {
    await expectError(() => events.withColumn("n", rowNumber().over(byUser)).collect(), "INVALID_EXPRESSION");
    await expectError(() => events.where("row_number() OVER (ORDER BY id) = 1").collect(), "INVALID_EXPRESSION");
  });
});
