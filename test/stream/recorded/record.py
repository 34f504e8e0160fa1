"""Records what Structured Streaming does with event sequences, batch by batch, in watermarks.json.

Run it with PySpark and a Spark Connect server on this machine: SPARK_REMOTE=sc://... python record.py
An event is `key@seconds`, a string is one batch, and each inner list is one run with the trigger availableNow.
"""

import glob
import json
import os
import random
import tempfile
import time

from pyspark.sql import SparkSession

STEPS = {
    "within": lambda events: events.dropDuplicatesWithinWatermark(["key"]),
    "for ever": lambda events: events.dropDuplicates(["key"]),
    "with time": lambda events: events.dropDuplicates(["key", "at"]),
    "none": lambda events: events,
}
EXAMPLE = [["A@100", "A@104", "B@200", "C@201", "D@50", "A@205"]]
NULLS = [["A@null B@100 Q@0", "A@null C@null", "Z@200 R@90", "A@300 C@300", "A@null A@300 C@null"]]
CASES = [
    ("a key is forgotten", "within", EXAMPLE),
    ("a key is kept", "for ever", EXAMPLE),
    ("late is by the previous batch's watermark, inclusive", "within", [["A@100", "B@90 C@89", "D@90 E@90.000001 F@89.999999"]]),
    ("expiry is inclusive, to the microsecond", "within", [["A@100 B@100.000001 C@99.999999", "Z@120.0009", "Y@111", "A@115 B@115 C@115"]]),
    ("a duplicate does not renew its key", "within", [["A@100", "A@119", "Z@120", "Y@120", "A@121"]]),
    ("a run ends with a batch without data", "within", [["A@100"], ["B@90 C@91"], ["Z@200"], ["A@195 D@150"]]),
    ("the watermark starts at 1970", "within", [["A@0 B@-5 C@0.000001", "D@0 E@-1", "F@5 G@0"]]),
    ("an empty file is a batch", "within", [["A@100", "", "B@90 C@91"]]),
    ("null times", "within", NULLS),
    ("null times", "for ever", NULLS),
    ("null times", "with time", NULLS),
    ("a watermark alone drops nothing", "none", [["A@100", "B@200", "C@1"]]),
]


def random_runs(seed):
    choose = random.Random(seed)
    now = 100

    def batch():
        nonlocal now
        now += choose.randint(0, 9)
        return " ".join(f"{choose.choice('ABCDEFG')}@{now - choose.randint(0, 22)}" for _ in range(choose.randint(1, 7)))

    return [[batch() for _ in range(choose.randint(2, 6))] for _ in range(3)]


def record(spark, folder, step, runs):
    os.mkdir(f"{folder}/in")
    batches, files = [], 0
    for run in runs:
        for batch in run:
            path = f"{folder}/in/{files:03}.json"
            with open(path, "w") as file:
                for event in batch.split():
                    key, seconds = event.split("@")
                    micros = None if seconds == "null" else round(float(seconds) * 1e6)
                    print(json.dumps({"event": event, "key": key, "micros": micros}), file=file)
            os.utime(path, (time.time() - 1000 + files,) * 2)
            files += 1
        source = spark.readStream.schema("event string, key string, micros long").option("maxFilesPerTrigger", 1)
        events = source.json(f"{folder}/in").selectExpr("event", "key", "timestamp_micros(micros) AS at")
        writer = STEPS[step](events.withWatermark("at", "10 seconds")).writeStream.format("json")
        query = writer.option("checkpointLocation", f"{folder}/state").trigger(availableNow=True).start(f"{folder}/out")
        query.awaitTermination()
        for progress in query.recentProgress:
            [log] = glob.glob(f"{folder}/out/_spark_metadata/{progress.batchId}")
            parts = [json.loads(line)["path"].removeprefix("file://") for line in open(log).readlines()[1:]]
            state = progress.stateOperators
            batches.append({
                "id": progress.batchId,
                "events": " ".join(json.loads(line)["event"] for part in parts for line in open(part)),
                "late": sum(each.numRowsDroppedByWatermark for each in state),
                "duplicate": sum(each.customMetrics["numDroppedDuplicateRows"] for each in state),
            })
    return batches


spark = SparkSession.builder.remote(os.environ["SPARK_REMOTE"]).getOrCreate()
# With one partition the first of two duplicates in a batch survives.
spark.conf.set("spark.sql.shuffle.partitions", 1)
spark.conf.set("spark.sql.streaming.fileSink.log.compactInterval", 1000)
CASES += [(f"random {seed}", step, random_runs(seed)) for seed, step in enumerate(["within"] * 3 + ["for ever", "with time"])]
lines = []
for name, step, runs in CASES:
    with tempfile.TemporaryDirectory() as folder:
        lines.append(json.dumps({"name": name, "step": step, "runs": runs, "batches": record(spark, folder, step, runs)}))
with open(os.path.join(os.path.dirname(os.path.abspath(__file__)), "watermarks.json"), "w") as file:
    file.write(f'{{"spark": "{spark.version}", "cases": [\n' + ",\n".join(lines) + "\n]}\n")
