package dev.tenon.perf.internal.suite;

import dev.tenon.perf.internal.measure.ResourceText;
import dev.tenon.perf.internal.measure.RunnerOptions;
import dev.tenon.perf.internal.peer.DuckDb;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Command;

/** {@code tenon-perf ssb}: the Star Schema Benchmark of O'Neil, O'Neil and Chen, on tables derived from TPC-H's. */
@Command(
        name = "ssb",
        sortOptions = false,
        description = "Times the Star Schema Benchmark's 13 queries, beside DuckDB. --scale is the scale factor.")
public final class SsbCommand extends SqlSuite {
    public static final List<String> QUERIES = List.of(
            "q1.1", "q1.2", "q1.3", "q2.1", "q2.2", "q2.3", "q3.1", "q3.2", "q3.3", "q3.4", "q4.1", "q4.2", "q4.3");

    public SsbCommand() {
        super(QUERIES, List.of());
    }

    public static String text(String query) {
        return ResourceText.of(SsbCommand.class, "ssb/" + query + ".sql");
    }

    /** Returns the tables' files in the usual folder. */
    public static Map<String, Path> files(RunnerOptions runner) {
        return files(new DataCache(), runner);
    }

    @Override
    Map<String, Path> files() {
        return files(cache, runner);
    }

    private static Map<String, Path> files(DataCache cache, RunnerOptions runner) {
        TpchTables tpch = new TpchTables(cache, runner.scale);
        return Stream.of("lineorder", "customer", "supplier", "part", "dates")
                .collect(Collectors.toMap(
                        name -> name,
                        name -> cache.file("ssb", runner.scale, name, file -> {
                            try (DuckDb duckDb = new DuckDb(runner.threads)) {
                                TpchTables.NAMES.forEach(table -> duckDb.viewParquet(table, tpch.file(table)));
                                duckDb.write(ResourceText.of(SsbCommand.class, "ssb/tables/" + name + ".sql"), file);
                            }
                        })));
    }
}
