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


JOBS = {"units": batch(units), "newest": batch(newest), "udtf": batch(udtf), "kafka": kafka}

for line in sys.stdin:
    job, *arguments = json.loads(line)
    JOBS[job](*arguments)
    print("done", flush=True)
