// What the compiled cases start from. This file is compiled in a user's project, against the built package.
import { Dataset, read, schema, t } from "rowcast";

export const Order = schema({
  sku: t.string,
  qty: t.int,
  at: t.timestamp,
  note: t.string.nullable(),
  tags: t.array(t.string),
  address: t.struct({ city: t.string }),
});
export const orders = Dataset.from([], Order);
export const files = read.csv("orders.csv", Order);
export const products = Dataset.from([{ sku: "a", price: 1.5 }]);

export const mixed = Dataset.from(
  [],
  schema({
    s: t.string,
    n: t.int,
    maybe: t.int.nullable(),
    ok: t.boolean,
    big: t.bigint,
    money: t.decimal(10, 2),
    day: t.date,
    at: t.timestamp,
    xs: t.array(t.int),
    holes: t.array(t.int.nullable()).nullable(),
    m: t.map(t.string, t.int),
    st: t.struct({ city: t.string, zip: t.int.nullable() }),
    lines: t.array(t.struct({ id: t.int, label: t.string })),
    "odd name": t.string,
  }),
);
