"""Runs PySpark jobs on request: one JSON line in, one line out when the job is done."""

import json
import sys

from pyspark.sql import SparkSession, Window
from pyspark.sql import functions as F

spark = SparkSession.builder.getOrCreate()


@F.udtf(returnType="id BIGINT, customer STRING, prd STRING, qty INT, at TIMESTAMP")
class Units:
    def eval(self, id, customer, prd, qty, at):
        for _ in range(qty):
            yield id, customer, prd, 1, at


spark.udtf.register("units", Units)


def units(orders):
    return orders.withColumn("qty", F.explode(F.array_repeat(F.lit(1), "qty")))


def newest(orders):
    rank = F.row_number().over(Window.partitionBy("customer").orderBy(F.desc("at")))
    return orders.withColumn("rank", rank).where("rank = 1").drop("rank")


def udtf(orders):
    orders.createOrReplaceTempView("orders")
    return spark.sql("SELECT u.* FROM orders, LATERAL units(id, customer, prd, qty, at) u")


for line in sys.stdin:
    job, source, target = json.loads(line)
    {"units": units, "newest": newest, "udtf": udtf}[job](spark.read.parquet(source)).write.parquet(target)
    print("done", flush=True)
