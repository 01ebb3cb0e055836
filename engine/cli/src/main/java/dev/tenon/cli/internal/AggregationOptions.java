package dev.tenon.cli.internal;

import dev.tenon.engine.Aggregation;
import dev.tenon.engine.Join;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import picocli.CommandLine.Option;

/** The options that say what to aggregate. */
final class AggregationOptions {
    @Option(
            names = "--agg",
            required = true,
            paramLabel = "AGGREGATE",
            description = "count(*); count, sum, avg, var, stddev, min or max of an expression; covar or corr of two."
                    + " 'count(distinct x)' and 'sum(x) as total' work. May repeat.")
    List<String> aggregates = new ArrayList<>();

    @Option(names = "--group-by", paramLabel = "COLUMN[,...]", description = "Aggregate each group of rows apart.")
    List<String> keys = new ArrayList<>();

    @Option(names = "--exact", description = "Make no estimates, and take the fastest plan.")
    boolean exact;

    List<String> aggregates() {
        return List.of(CommaList.split("--agg", aggregates));
    }

    /** Returns each aggregate's alias, or else its text, which unlike a column's name may repeat. */
    List<String> captionsOf(Aggregation groups) {
        List<String> texts = aggregates();
        List<String> own = groups.valueNames();
        return IntStream.range(0, texts.size())
                .mapToObj(index -> own.get(index).startsWith(texts.get(index)) ? texts.get(index) : own.get(index))
                .toList();
    }

    Aggregation applyTo(Join join) {
        return join.aggregate(aggregates().toArray(String[]::new)).groupBy(CommaList.split("--group-by", keys));
    }
}
