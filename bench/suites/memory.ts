import * as aq from "arquero";
import lodash from "lodash";
import { Dataset, desc, Seq } from "rowcast";
import { digestRows, type Figure, race } from "../support/race.js";

const ROUNDS = 7;
const CART_CALLS = 50_000;

async function explode(): Promise<Figure[]> {
  const rows = Array.from({ length: 500_000 }, (_, id) => ({
    id,
    team: `team-${id % 30}`,
    position: id % 2 ? "guard" : "forward",
    points: Array.from({ length: 1 + (id % 7) }, (_, i) => i + (id % 23)),
  }));
  const spread = (row: (typeof rows)[number]) => row.points.map((points) => ({ ...row, points }));
  return race<object[]>({
    work: "`explode`, 500,000 rows to 2 million",
    ours: () => Dataset.from(rows).explode("points").toArray(),
    peers: [
      { name: "`Array.flatMap` with spread", target: 0.35, idioms: [() => rows.flatMap(spread)] },
      { name: "lodash", target: 0.35, idioms: [() => lodash.flatMap(rows, spread)] },
      { name: "Arquero", target: 0.33, idioms: [() => aq.from(rows).unroll("points").objects()] },
    ],
    digest: digestRows,
    rounds: ROUNDS,
  });
}

async function fill(): Promise<Figure[]> {
  const rows = Array.from({ length: 500_000 }, (_, id) => ({ id, sku: `sku-${id % 500}`, qty: 1 + (id % 7) }));
  return race<object[]>({
    work: "`flatMap` with `Seq.fill`, same size",
    ours: () =>
      Dataset.from(rows)
        .flatMap((row) => Seq.fill(row.qty)(row))
        .toArray(),
    peers: [
      {
        name: "`Array.flatMap` with `Array(n).fill`",
        target: 0.7,
        idioms: [() => rows.flatMap((row) => Array(row.qty).fill(row))],
      },
    ],
    digest: digestRows,
    rounds: ROUNDS,
  });
}

async function newest(): Promise<Figure[]> {
  const rows = Array.from({ length: 1_000_000 }, (_, i) => ({
    user: `user-${(Math.imul(i, 2654435761) >>> 8) % 250_000}`,
    at: (i * 7919) % 1_000_000,
    tier: i % 3 ? "basic" : "premium",
  }));
  const byHand = () => {
    const best = new Map<string, (typeof rows)[number]>();
    for (const row of rows) {
      const known = best.get(row.user);
      if (known === undefined || row.at > known.at) best.set(row.user, row);
    }
    return [...best.values()];
  };
  return race<object[]>({
    work: "newest row per key, 1 million rows",
    ours: () =>
      Dataset.from(rows)
        .dropDuplicates(["user"], { orderBy: [desc("at")] })
        .toArray(),
    peers: [
      { name: "a hand-written `Map` loop", target: 1.3, idioms: [byHand] },
      {
        name: "lodash",
        target: 0.5,
        idioms: [
          () => lodash.uniqBy(lodash.orderBy(rows, "at", "desc"), "user"),
          () => lodash.map(lodash.groupBy(rows, "user"), (group) => lodash.maxBy(group, "at")!),
        ],
      },
      {
        name: "Arquero",
        target: 0.5,
        idioms: [
          () => aq.from(rows).orderby(aq.desc("at")).dedupe("user").objects(),
          () => aq.from(rows).groupby("user").filter("d.at === op.max(d.at)").ungroup().objects(),
        ],
      },
    ],
    digest: digestRows,
    rounds: 5,
  });
}

async function cart(): Promise<Figure[]> {
  const lines = Array.from({ length: 10 }, (_, i) => ({ sku: `sku-${i}`, price: 5 + i, qty: 1 + (i % 4) }));
  const often = (call: () => object[]) => () => {
    for (let i = 1; i < CART_CALLS; i++) call();
    return call();
  };
  return race({
    work: "a 10-row cart through `explodeQuantity`, plan built each call, 50,000 times",
    ours: often(() => Dataset.from(lines).explodeQuantity("qty").toArray()),
    peers: [
      {
        name: "`Array.flatMap` with spread",
        target: 1.5,
        idioms: [
          often(() => lines.flatMap((line) => Array.from({ length: line.qty }, () => ({ ...line, qty: 1 })))),
          often(() =>
            lines.flatMap((line) =>
              Array(line.qty)
                .fill(0)
                .map(() => ({ ...line, qty: 1 })),
            ),
          ),
        ],
      },
    ],
    digest: digestRows,
    rounds: ROUNDS,
  });
}

export default async (): Promise<Figure[]> => [
  ...(await explode()),
  ...(await fill()),
  ...(await newest()),
  ...(await cart()),
];
