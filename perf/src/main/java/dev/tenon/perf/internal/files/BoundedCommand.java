package dev.tenon.perf.internal.files;

import static dev.tenon.perf.internal.measure.RunnerOptions.scaled;
import static java.util.Objects.requireNonNull;

import dev.tenon.memory.internal.text.Json;
import dev.tenon.memory.internal.text.Spelling;
import dev.tenon.perf.internal.measure.Answer;
import dev.tenon.perf.internal.measure.Figures;
import dev.tenon.perf.internal.measure.InterleavedRunner;
import dev.tenon.perf.internal.measure.PerfCommand;
import dev.tenon.perf.internal.measure.RunnerOptions;
import dev.tenon.perf.internal.measure.Timing;
import dev.tenon.perf.internal.peer.DuckDb;
import dev.tenon.perf.internal.peer.ScratchFolder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code tenon-perf bounded}. */
@Command(
        name = "bounded",
        sortOptions = false,
        description =
                "Times many groups and a large sort under --memory 64m with a 128 MB heap, beside the same without limits.")
public final class BoundedCommand extends PerfCommand {
    /** What the command does with the joined rows. Groups that go to no file are printed from a snapshot. */
    public enum Part {
        GROUPS,
        GROUPS_EXACT,
        GROUPS_ESTIMATED,
        SORT
    }

    private static final long ROWS = 50_000_000;
    private static final long GROUPS = 20_000_000;
    private static final int INTERRUPTS = 4;
    private static final String ROW = "%-17s %12s %10s %7s %12s";

    @Option(
            names = "--part",
            split = ",",
            paramLabel = "NAME",
            description = "groups, groups-exact, groups-estimated or sort (default: all).")
    List<Part> parts = List.of(Part.values());

    @Mixin
    LauncherOption launcher = new LauncherOption();

    @Mixin
    RunnerOptions runner = new RunnerOptions();

    @Override
    public void run() {
        runner.validate(spec);
        out().println(ROW.formatted("part", "unlimited s", "limited s", "ratio", "Ctrl-C s"));
        try (ScratchFolder folder = new ScratchFolder("tenon-bounded");
                DuckDb duckDb = new DuckDb(runner.threads)) {
            duckDb.write(
                    "SELECT i AS id, i %% 1000 AS k, (hash(i %% %d) >> 1)::BIGINT AS g FROM range(%d) t(i)"
                            .formatted(scaled(GROUPS, runner.scale), scaled(ROWS, runner.scale)),
                    folder.resolve("facts.parquet"));
            duckDb.write("SELECT i AS k, i % 7 AS weight FROM range(1000) t(i)", folder.resolve("keys.parquet"));
            List<Json> lines =
                    parts.stream().map(part -> measure(part, folder, duckDb)).toList();
            if (runner.json) {
                lines.forEach(out()::println);
            }
        }
    }

    private Json measure(Part part, ScratchFolder folder, DuckDb duckDb) {
        Map<String, Timing> best = new InterleavedRunner(runner.runs, 1, 0)
                .run(
                        List.of(
                                Processes.contender("unlimited", () -> command(part, folder, false)),
                                Processes.contender("limited", () -> command(part, folder, true))),
                        Answer.EMPTY);
        if (part == Part.GROUPS || part == Part.SORT) {
            String query = part == Part.SORT
                    ? "(SELECT g, id, weight FROM %s JOIN %s USING (k))"
                    : "(SELECT g, count(*), sum(weight)::DECIMAL(38) FROM %s JOIN %s USING (k) GROUP BY g)";
            duckDb.digestOf(DuckDb.literal(folder.resolve("limited.parquet")))
                    .require(
                            duckDb.digestOf(query.formatted(
                                    DuckDb.literal(folder.resolve("facts.parquet")),
                                    DuckDb.literal(folder.resolve("keys.parquet")))),
                            "Tenon");
        }
        double unlimited = requireNonNull(best.get("unlimited")).seconds();
        double limited = requireNonNull(best.get("limited")).seconds();
        // The worst of several moments, spread evenly over the run.
        double interrupted = IntStream.rangeClosed(1, INTERRUPTS)
                        .mapToLong(nth -> Processes.interrupt(command(part, folder, true), Duration.ofMillis((long)
                                        (limited * 1000 * nth / (INTERRUPTS + 1))))
                                .toMillis())
                        .max()
                        .orElseThrow()
                / 1000.0;
        out().println(ROW.formatted(
                Spelling.of(part),
                Figures.seconds(unlimited),
                Figures.seconds(limited),
                Figures.ratio(limited / unlimited),
                Figures.seconds(interrupted)));
        return new Json()
                .put("part", part)
                .putMeasured("unlimited_s", unlimited)
                .putMeasured("limited_s", limited)
                .putMeasured("interrupt_s", interrupted);
    }

    private ProcessBuilder command(Part part, ScratchFolder folder, boolean limited) {
        List<Object> words = new ArrayList<>(List.of(
                launcher.path,
                part == Part.SORT ? "join" : "aggregate",
                folder.resolve("facts.parquet"),
                folder.resolve("keys.parquet"),
                "--on",
                "k",
                "--threads",
                runner.threads));
        words.addAll(
                part == Part.SORT
                        ? List.of("--select", "g,id,weight", "--order-by", "g")
                        : List.of("--group-by", "g", "--agg", "count(*),sum(weight)"));
        words.addAll(
                switch (part) {
                    case GROUPS, SORT ->
                        List.of("-o", folder.resolve(limited ? "limited.parquet" : "unlimited.parquet"));
                    case GROUPS_EXACT -> List.of("--exact");
                    case GROUPS_ESTIMATED -> List.of();
                });
        words.addAll(limited ? List.of("--memory", "64m") : List.of());
        ProcessBuilder builder = Processes.builder(words.toArray());
        builder.environment().put("TENON_JAVA_OPTS", limited ? "-Xmx128m" : "");
        return builder;
    }
}
