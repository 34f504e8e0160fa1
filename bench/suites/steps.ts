import { avg, Dataset, desc, rowNumber, sum, Window } from "rowcast";
import { digestRows, type Figure, race } from "../support/race.js";

const ROWS = 1_000_000;
const scattered = (i: number, count: number): number => (Math.imul(i, 2654435761) >>> 8) % count;
const sales = Array.from({ length: ROWS }, (_, id) => ({
  id,
  customer: scattered(id, 50_000),
  shop: `shop-${scattered(id, 1000)}`,
  qty: 1 + (id % 7),
  price: ((id * 7919) % 100_000) / 4,
}));
type Sale = (typeof sales)[number];

const againstLoop = (work: string, ours: () => object[], ...idioms: (() => object[])[]): Promise<Figure[]> =>
  race({ work, ours, peers: [{ name: "a hand-written loop", target: 1.3, idioms }], digest: digestRows, rounds: 7 });

function join(): Promise<Figure[]> {
  const customers = Array.from({ length: 50_000 }, (_, customer) => ({ customer, name: `name-${customer}` }));
  return againstLoop(
    "`join`, 1 million rows to 50,000",
    () => Dataset.from(sales).join(Dataset.from(customers), ["customer"]).toArray(),
    () => {
      const byKey = new Map(customers.map((row) => [row.customer, row]));
      const out = [];
      for (const { id, customer, shop, qty, price } of sales) {
        const match = byKey.get(customer);
        if (match) out.push({ customer, id, shop, qty, price, name: match.name });
      }
      return out;
    },
  );
}

function groupBy(): Promise<Figure[]> {
  return againstLoop(
    "`groupBy` with `sum` and `avg`, 1 million rows",
    () =>
      Dataset.from(sales)
        .groupBy("shop")
        .agg(($) => ({ qty: sum($.qty), price: avg($.price) }))
        .toArray(),
    () => {
      const groups = new Map<string, { qty: number; total: number; count: number }>();
      for (const { shop, qty, price } of sales) {
        const group = groups.get(shop);
        if (!group) groups.set(shop, { qty, total: price, count: 1 });
        else {
          group.qty += qty;
          group.total += price;
          group.count++;
        }
      }
      return Array.from(groups, ([shop, { qty, total, count }]) => ({ shop, qty, price: total / count }));
    },
  );
}

function topTwo(): Promise<Figure[]> {
  return againstLoop(
    "top two per key by `rowNumber`, 1 million rows",
    () =>
      Dataset.from(sales)
        .withColumn("n", rowNumber().over(Window.partitionBy("customer").orderBy(desc("price"))))
        .where("n <= 2")
        .toArray(),
    () => {
      const groups = new Map<number, Sale[]>();
      for (const row of sales) {
        const best = groups.get(row.customer);
        if (!best) groups.set(row.customer, [row]);
        else if (row.price > best[0].price) [best[0], best[1]] = [row, best[0]];
        else if (best.length < 2 || row.price > best[1].price) best[1] = row;
      }
      const out = [];
      for (const best of groups.values())
        for (const [i, { id, customer, shop, qty, price }] of best.entries())
          out.push({ id, customer, shop, qty, price, n: i + 1 });
      return out;
    },
  );
}

export default async function steps(): Promise<Figure[]> {
  return [...(await join()), ...(await groupBy()), ...(await topTwo())];
}
