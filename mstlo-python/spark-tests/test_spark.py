"""A real streaming query. It needs Java, so test-spark.sh runs it, and test.sh does not."""

import json
import os
import sys

import numpy as np
import pytest
from pyspark.sql import SparkSession

import mstlo
import mstlo.spark

SPEC = "property answered = request -> F[0, 2s] ack; property cool = motor.temp < 100;"
SCHEMA = "t double, pump string, request double, ack double, motor struct<temp: double>"
START = 1_700_000_000


def message(time, pump, temp=None, **samples):
    return {"t": START + time, "pump": pump, "motor": temp and {"temp": temp}, **samples}


# The query is stopped after each. Pump a falls silent with a request open, and c reports late.
BATCHES = [
    [
        *(message(0, pump, 20, request=0, ack=0) for pump in "abc"),
        *(message(1, "a", request=1), message(1.5, "b", 150), message(1.25, "b", 30)),
    ],
    [message(2, "b", 20, request=1), message(3, "b", request=0, ack=1), message(9, "b", 21)],
    [message(4, "c", 120), message(12, "b", 22), message(12, None, 1)],
]


@pytest.fixture(scope="module")
def spark(tmp_path_factory):
    os.environ |= {"PYSPARK_PYTHON": sys.executable, "SPARK_LOCAL_IP": "127.0.0.1"}
    options = {
        "spark.ui.enabled": "false",
        "spark.driver.host": "127.0.0.1",
        "spark.sql.shuffle.partitions": "1",
        "spark.sql.session.timeZone": "Asia/Tokyo",
        "spark.sql.warehouse.dir": str(tmp_path_factory.mktemp("warehouse")),
    }
    with SparkSession.builder.master("local[1]").config(map=options).getOrCreate() as session:
        yield session


def of_one_watch(batches):
    """The watermark is a second behind the newest message, and holds from the batch's end."""
    watch, events = mstlo.Watch(SPEC, lateness=1), []
    for batch in batches:
        for each in sorted(batch, key=lambda each: each["t"]):
            if each["pump"] is not None:
                events += watch.update(each, each["t"], each["pump"])
        newest = max(each["t"] for each in batch)
        events += watch.advance(np.timedelta64(int(newest * 1000 - 1000) * 10**6 - 1, "ns"))
    return sorted((event.id, event.kind, event.values) for event in events)


@pytest.mark.parametrize(("stamps", "batches"), [(False, BATCHES), (True, BATCHES[:1])])
def test_a_query_that_is_resumed_gives_the_events_of_one_watch(spark, tmp_path, stamps, batches):
    (tmp_path / "in").mkdir()
    rows = []
    for number, batch in enumerate(batches):
        (tmp_path / "in" / f"{number}.json").write_text("\n".join(map(json.dumps, batch)))
        frame = spark.readStream.schema(SCHEMA).json(str(tmp_path / "in"))
        if stamps:
            frame = frame.withColumn("t", frame["t"].cast("timestamp"))
        events = mstlo.spark.watch(SPEC, frame, time="t", by="pump", lateness="1s")
        writer = events.writeStream.foreachBatch(lambda found, _: rows.extend(found.collect()))
        writer = writer.option("checkpointLocation", str(tmp_path / "checkpoint"))
        assert writer.trigger(availableNow=True).start().awaitTermination(300)

    keyed = [row for row in rows if row.key is not None]
    found = sorted((row.id, row.kind, row["values"] and json.loads(row["values"])) for row in keyed)
    assert found == of_one_watch(batches)
    if not stamps:
        kinds = {(row.key, row.kind) for row in rows}
        assert kinds >= {("a", "raised"), ("b", "cleared"), ("c", "late"), (None, "skipped")}


def test_mistakes_raise_before_the_query_starts(spark, tmp_path):
    frame = spark.readStream.schema(SCHEMA).json(str(tmp_path))
    for spec, given, time, options, message in [
        ("acks > 0", frame, "t", {}, "did you mean `ack`"),
        (SPEC, frame, "pump", {}, "holds string"),
        (SPEC, frame, "t", {"keys": ["a"]}, "leave out keys"),
        (SPEC, spark.range(1), "t", {}, "streaming"),
    ]:
        with pytest.raises(mstlo.Error, match=message):
            mstlo.spark.watch(spec, given, time, "pump", 0, **options)
