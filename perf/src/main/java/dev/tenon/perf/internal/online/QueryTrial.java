package dev.tenon.perf.internal.online;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.JoinEngine;
import dev.tenon.engine.Query;
import dev.tenon.engine.Snapshot;
import dev.tenon.memory.Source;
import dev.tenon.memory.internal.text.Json;
import dev.tenon.memory.internal.text.Spelling;
import dev.tenon.parquet.Parquet;
import dev.tenon.perf.internal.measure.Figures;
import dev.tenon.perf.internal.measure.RunnerOptions;
import dev.tenon.perf.internal.peer.DuckDb;
import dev.tenon.perf.internal.suite.SsbCommand;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs SQL queries with many seeds, and scores their intervals against DuckDB's answers. The groups of a query are pooled. */
record QueryTrial(PrintWriter out, RunnerOptions runner, int seeds, boolean anytime) {
    private static final String ROW = "%-12s %-12s %7s %10s %8s %8s  %s";
    private static final double MIN_COVERAGE = 0.935;
    private static final double MAX_COVERAGE = 0.97;

    void printHeading() {
        out.println();
        out.println("95% intervals of queries over " + Figures.whole(seeds) + " seeds, against DuckDB's answers. "
                + (anytime
                        ? "Target: 94% of the runs hold at every snapshot."
                        : "Target: 93.5 to 97% covered at a tenth read."));
        out.println(ROW.formatted("query", "value", "groups", "intervals", "shown", "covered", "target"));
    }

    List<Json> run(QueryCase chosen, @Nullable Flights flights) {
        if (chosen != QueryCase.SSB && flights == null) {
            out.println("%-12s skipped: give --data".formatted(Spelling.of(chosen)));
            return List.of(describe(Spelling.of(chosen)).put("skipped", true));
        }
        try (JoinEngine engine = JoinEngine.builder().threads(runner.threads).build();
                DuckDb duckDb = new DuckDb(runner.threads)) {
            Map<String, Source> tables = new HashMap<>();
            if (chosen == QueryCase.SSB) {
                SsbCommand.files(runner).forEach((name, file) -> {
                    duckDb.viewParquet(name, file);
                    tables.put(name, engine.load(Parquet.standard().read(file)));
                });
            } else {
                Stream.of("flights", "planes", "airlines", "airports")
                        .forEach(
                                name -> tables.put(name, requireNonNull(flights).open(name, name, duckDb)));
            }
            List<Json> lines = new ArrayList<>();
            chosen.queries()
                    .forEach((name, sql) -> lines.addAll(score(name, engine.sql(sql, tables), duckDb.rows(sql))));
            return lines;
        }
    }

    private List<Json> score(String name, Query query, List<List<@Nullable Object>> truths) {
        Snapshot shape = query.untilRead(CoverageCase.SHARE_READ).run();
        List<String> columns = query.schema().names();
        Scores scores = new Scores();
        for (List<@Nullable Object> row : truths) {
            Function<String, @Nullable Object> cell = column -> row.get(columns.indexOf(column));
            scores.expect(
                    Scores.label(shape.keyNames().stream()
                            .<@Nullable Object>map(cell)
                            .toList()),
                    shape.valueNames().stream()
                            .map(cell)
                            .mapToDouble(value -> value instanceof Number number ? number.doubleValue() : Double.NaN)
                            .toArray(),
                    seeds);
        }
        for (int seed = 0; seed < seeds; seed++) {
            List<Snapshot> run = new ArrayList<>();
            (anytime ? query.anytime() : query.untilRead(CoverageCase.SHARE_READ))
                    .seed(seed)
                    .run(run::add);
            scores.add(anytime ? run : List.of(run.getLast()));
        }
        return IntStream.range(0, shape.valueNames().size())
                .mapToObj(index -> report(
                        name,
                        shape.valueNames().get(index),
                        scores.groups().stream().map(group -> group.get(index)).toList()))
                .toList();
    }

    private Json report(String query, String value, List<Intervals> groups) {
        long shown = groups.stream().mapToLong(Intervals::timesShown).sum();
        double shownShare = (double) shown / seeds / groups.size();
        double coverage =
                (double) groups.stream().mapToLong(Intervals::timesCovered).sum() / (double) shown;
        boolean met = anytime
                ? coverage >= CoverageCase.MIN_ANYTIME_COVERAGE
                : coverage >= MIN_COVERAGE && coverage <= MAX_COVERAGE;
        out.println(ROW.formatted(
                query,
                value.substring(0, Math.min(value.length(), 12)),
                groups.size(),
                shown,
                Figures.percent(shownShare, 1),
                Figures.percent(coverage, 1),
                shown == 0 ? "none" : met ? "met" : "MISSED"));
        return describe(query)
                .put("value", value)
                .put("groups", groups.size())
                .put("seeds", seeds)
                .put("anytime", anytime)
                .putMeasured("shown", shownShare)
                .putMeasured("coverage", coverage);
    }

    private static Json describe(String query) {
        return new Json().put("part", OnlineCommand.Part.QUERIES).put("query", query);
    }
}
