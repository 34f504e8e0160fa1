// Run by closures.test.ts under tsx and as bundles, each of which rewrites imports and names in its own way.
import { basename } from "node:path";
import { copy, Seq } from "rowcast";
import { connect } from "rowcast/spark";

enum Unit {
  Cent = "ct",
}

class Price {
  constructor(readonly cents: number) {}
  toString(): string {
    return `${this.cents} ${Unit.Cent}`;
  }
}

const prices = new Map([["nut", new Price(6)]]);

function label(sku: string): string {
  const name = (path: string): string => basename(path);
  return `${name(sku)} costs ${prices.get(name(sku))}`;
}

void connect().then(async (spark) => {
  const labels = spark
    .from([{ sku: "parts/nut", qty: 2 }])
    .flatMap((line) => Seq.fill(line.qty)(copy(line, { qty: 1 })))
    .map(({ sku }) => label(sku));
  console.log(JSON.stringify(await labels.collect()));
});
