"""Runs PySpark jobs on request: one JSON line in, one line out when the job is done."""

import json
import sys

import numpy
import pandas
import pyarrow
from pyspark.sql import SparkSession, Window
from pyspark.sql import functions as F

spark = SparkSession.builder.getOrCreate()


def units(orders):
    return orders.withColumn("qty", F.explode(F.array_repeat(F.lit(1), "qty")))


def newest(orders):
    rank = F.row_number().over(Window.partitionBy("customer").orderBy(F.desc("at")))
    return orders.withColumn("rank", rank).where("rank = 1").drop("rank")


def by_row(frames):
    for frame in frames:
        rows = frame.itertuples(index=False, name=None)
        copies = [(id, customer, prd, 1, at) for id, customer, prd, qty, at in rows for _ in range(qty)]
        yield pandas.DataFrame(copies, columns=frame.columns)


def by_column(batches):
    for rows in batches:
        copies = rows.take(numpy.repeat(numpy.arange(rows.num_rows), rows["qty"].to_numpy()))
        yield copies.set_column(3, "qty", pyarrow.array(numpy.ones(copies.num_rows, "int32")))


def batch(steps):
    return lambda source, target: steps(spark.read.parquet(source)).write.parquet(target)


def kafka(brokers, topic, target, checkpoint):
    # One state store for each core is quicker than the server's default.
    spark.conf.set("spark.sql.shuffle.partitions", 2)
    options = {"kafka.bootstrap.servers": brokers, "kafka.isolation.level": "read_committed"}
    messages = spark.readStream.format("kafka").options(subscribe=topic, startingOffsets="earliest", **options).load()
    event = F.from_json(F.col("value").cast("string"), "id STRING, at TIMESTAMP, user STRING, amount INT")
    events = messages.select(event.alias("event")).select("event.*")
    unique = events.withWatermark("at", "10 minutes").dropDuplicatesWithinWatermark(["id"])
    unique.writeStream.trigger(availableNow=True).start(target, "parquet", checkpointLocation=checkpoint).awaitTermination()


JOBS = {
    "units": batch(units),
    "newest": batch(newest),
    "by row": batch(lambda orders: orders.mapInPandas(by_row, orders.schema)),
    "by column": batch(lambda orders: orders.mapInArrow(by_column, orders.schema)),
    "kafka": kafka,
}

for line in sys.stdin:
    job, *arguments = json.loads(line)
    JOBS[job](*arguments)
    print("done", flush=True)
