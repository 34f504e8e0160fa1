import * as aq from "arquero";
import lodash from "lodash";
import { Dataset, desc, Seq } from "rowcast";
import { digestRows, type Figure, type Race, race } from "../support/race.js";

const ROUNDS = 7;
const CART_CALLS = 50_000;

/** Races `Dataset.from` against the peers, and adds a line for `Dataset.of` against `Dataset.from`. */
async function raceBoth({ of, peers, ...rest }: Race<object[]> & { of(): object[] }): Promise<Figure[]> {
  const ratios = await race({ ...rest, peers: [...peers, { name: "`Dataset.from`", target: 1.1, idioms: [of] }] });
  const { ours, theirs, ...last } = ratios.pop()!;
  return [...ratios, { ...last, work: `${last.work}, from \`Dataset.of\``, ours: theirs, theirs: ours }];
}

async function explode(): Promise<Figure[]> {
  const rows = Array.from({ length: 500_000 }, (_, id) => ({
    id,
    team: `team-${id % 30}`,
    position: id % 2 ? "guard" : "forward",
    points: Array.from({ length: 1 + (id % 7) }, (_, i) => i + (id % 23)),
  }));
  const spread = (row: (typeof rows)[number]) => row.points.map((points) => ({ ...row, points }));
  const byHand = () => {
    const out: object[] = [];
    for (const { id, team, position, points } of rows)
      for (const point of points) out.push({ id, team, position, points: point });
    return out;
  };
  return raceBoth({
    work: "`explode`, 500,000 rows to 2 million",
    ours: () => Dataset.from(rows).explode("points").toArray(),
    of: () => Dataset.of(rows).explode("points").toArray(),
    peers: [
      { name: "a plain loop", target: 1.3, idioms: [byHand] },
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
  return raceBoth({
    work: "`flatMap` with `Seq.fill`, same size",
    of: () =>
      Dataset.of(rows)
        .flatMap((row) => Seq.fill(row.qty)(row))
        .toArray(),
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
  return raceBoth({
    work: "newest row per key, 1 million rows",
    of: () =>
      Dataset.of(rows)
        .dropDuplicates(["user"], { orderBy: [desc("at")] })
        .toArray(),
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
  const byHand = () => {
    const out: object[] = [];
    for (const line of lines) for (let i = 0; i < line.qty; i++) out.push({ ...line, qty: 1 });
    return out;
  };
  const fieldByField = () => {
    const out: object[] = [];
    for (const { sku, price, qty } of lines) for (let i = 0; i < qty; i++) out.push({ sku, price, qty: 1 });
    return out;
  };
  return raceBoth({
    work: "a 10-row cart through `explodeQuantity`, plan built each call, 50,000 times",
    ours: often(() => Dataset.from(lines).explodeQuantity("qty").toArray()),
    of: often(() => Dataset.of(lines).explodeQuantity("qty").toArray()),
    peers: [
      { name: "a plain loop with spread", target: 5, idioms: [often(byHand)] },
      { name: "a plain loop that names each field", target: 5, idioms: [often(fieldByField)] },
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
