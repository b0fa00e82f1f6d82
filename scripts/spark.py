"""Decodes a file in shards with Apache Spark, and writes the records as Parquet.

    spark-submit scripts/spark.py SHARDS DIRECTORY FILE FLAG...

Every worker needs bdec on its PATH, and FILE and the schema at the same paths.
A shard whose status is not 0 fails the job.
"""

import subprocess
import sys

from pyspark import StorageLevel
from pyspark.sql import SparkSession


def decode(shard, shards, arguments):
    command = ["bdec", "-j1", "-o", "ndjson", "--shard", f"{shard}/{shards}", *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as bdec:
        yield from bdec.stdout
    if bdec.returncode != 0:
        raise subprocess.CalledProcessError(bdec.returncode, command)


def main(shards, directory, *arguments):
    shards = int(shards)
    spark = SparkSession.builder.appName("bdec").getOrCreate()
    tasks = spark.sparkContext.parallelize(range(1, shards + 1), shards)
    # Spark reads the lines twice: for the columns' types, and to write them.
    lines = tasks.flatMap(lambda shard: decode(shard, shards, arguments)).persist(StorageLevel.DISK_ONLY)
    spark.read.json(lines, mode="FAILFAST").write.parquet(directory)
    spark.stop()


if __name__ == "__main__":
    if len(sys.argv) < 5:
        sys.exit(__doc__)
    main(*sys.argv[1:])
