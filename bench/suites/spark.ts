import { copy, Seq } from "rowcast";
import { connect } from "rowcast/spark";
import { clearOutput, digestOutput, Order, OUTPUT, orders } from "../support/data.js";
import { pyspark } from "../support/pyspark.js";
import { type Figure, race } from "../support/race.js";

export default async (): Promise<Figure[]> => {
  const [spark, python] = [await connect(), pyspark()];
  const [large, small] = [await orders(5_000_000, "parquet"), await orders(1_000_000, "parquet")];
  const toFile = { digest: digestOutput, reset: clearOutput, rounds: 3 };
  const figures = [
    ...(await race<unknown>({
      ...toFile,
      work: "on Spark, the units job",
      ours: () => spark.read.parquet(large, Order).explodeQuantity("qty").write.parquet(OUTPUT),
      peers: [{ name: "PySpark", target: 1.1, idioms: [python.job("units", large)] }],
    })),
    ...(await race<unknown>({
      ...toFile,
      work: "on Spark, a closure, 1 million rows to 4 million",
      ours: () =>
        spark.read
          .parquet(small, Order)
          .flatMap((row) => Seq.fill(row.qty)(copy(row, { qty: 1 })), Order)
          .write.parquet(OUTPUT),
      peers: [
        { name: "PySpark's `mapInPandas`, a row at a time", target: 1, idioms: [python.job("by row", small)] },
        { name: "PySpark's `mapInArrow`, vectorised", target: 2, idioms: [python.job("by column", small)] },
      ],
    })),
  ];
  python.close();
  await spark.close();
  return figures;
};
