"""Runs queries in Polars for Polars.java: one JSON request a line on standard input, and one line in reply."""

import json
import sys

import polars as pl

tables = pl.SQLContext()


def table(name):
    return tables.execute("SELECT * FROM " + name)


def as_of(trades, quotes):
    joined = trades.join_asof(quotes, on="ts", by="symbol", check_sortedness=False)
    return joined.select("id", "ts", "price", "quote", "bid")


def in_ranges():
    address = pl.col("address")
    joined = table("points").join_where(table("ranges"), address >= pl.col("lo"), address <= pl.col("hi"))
    return joined.select("id", "address", "block")


def overlaps():
    """With the group as a key it would compare all pairs in a group, so the group is folded into the coordinates."""
    offset = pl.col("chromosome").cast(pl.Int64) * 2**40
    reads = table("reads").select("id", start=offset + pl.col("lo"), end=offset + pl.col("hi"))
    features = table("features").select("feature", lo=offset + pl.col("lo"), hi=offset + pl.col("hi"))
    joined = reads.join_where(features, pl.col("start") < pl.col("hi"), pl.col("end") > pl.col("lo"))
    return joined.select("id", "feature")


# The joins that its SQL lacks.
PLANS = {
    "asof-sorted": lambda: as_of(table("trades"), table("quotes")),
    "asof-shuffled": lambda: as_of(table("shuffled_trades").sort("ts"), table("shuffled_quotes").sort("ts")),
    "ranges": in_ranges,
    "overlaps": overlaps,
}


def serve(request):
    if "load" in request:
        tables.register(request["load"], pl.read_parquet(request["file"]).rechunk())
        return 0
    query = request["query"]
    result = (PLANS[query]() if query in PLANS else tables.execute(query)).collect(engine=request["engine"])
    if "sum" in request:
        return result.select(pl.sql_expr(request["sum"]).sum()).item()
    if "file" in request:
        result.write_parquet(request["file"], compression="uncompressed")
    return result.height


print("ok", pl.__version__, flush=True)
for line in sys.stdin:
    try:
        print("ok", serve(json.loads(line)), flush=True)
    except Exception as failure:
        print(type(failure).__name__ + ":", " ".join(str(failure).split()), flush=True)
