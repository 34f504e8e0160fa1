// Cloning in application code: synchronous, with no native module.
import { copy, Dataset, Seq } from "rowcast";

const cart = [
  { sku: "adult", qty: 2 },
  { sku: "child", qty: 1 },
];

const tickets = Dataset.from(cart)
  .flatMap((line) => Seq.fill(line.qty)(copy(line, { qty: 1 })))
  .toArray();

console.log(tickets);
