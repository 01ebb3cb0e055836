package dev.tenon.perf.internal.suite;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.Join;
import dev.tenon.engine.JoinEngine;
import dev.tenon.engine.JoinMonitor;
import dev.tenon.engine.JoinStatistics;
import dev.tenon.memory.Source;
import dev.tenon.memory.internal.text.ByteSizes;
import dev.tenon.memory.internal.text.Json;
import dev.tenon.memory.internal.text.Messages;
import dev.tenon.memory.internal.text.Spelling;
import dev.tenon.parquet.Parquet;
import dev.tenon.perf.internal.kernel.PeerOptions;
import dev.tenon.perf.internal.measure.Answer;
import dev.tenon.perf.internal.measure.Contender;
import dev.tenon.perf.internal.measure.Details;
import dev.tenon.perf.internal.measure.Figures;
import dev.tenon.perf.internal.measure.InterleavedRunner;
import dev.tenon.perf.internal.measure.PerfCommand;
import dev.tenon.perf.internal.measure.Resources;
import dev.tenon.perf.internal.measure.RunnerOptions;
import dev.tenon.perf.internal.measure.Timing;
import dev.tenon.perf.internal.peer.DuckDb;
import dev.tenon.perf.internal.peer.Polars;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;

/** {@code tenon-perf temporal}: as-of, range and overlap joins, and what keeping the order costs. One workload is in memory at a time. */
@Command(
        name = "temporal",
        sortOptions = false,
        description = "Times as-of, range and overlap joins, beside DuckDB and Polars.")
public final class TemporalCommand extends PerfCommand {
    private static final String ROW = "%-14s %10s %9s %9s %9s %9s  %s";
    private static final String PLAIN = "Tenon's plain left join";
    private static final double WARM_UP_SECONDS = 2;

    @Option(
            names = "--workload",
            split = ",",
            paramLabel = "NAME",
            description = "asof-sorted, asof-shuffled, ranges, overlaps or keep-order (default: all).")
    List<TemporalWorkload> workloads = List.of(TemporalWorkload.values());

    @Option(names = "--one-key", description = "Give all rows the same symbol or group.")
    boolean oneKey;

    @Option(
            names = "--memory",
            paramLabel = "SIZE",
            description =
                    "Run Tenon alone, once, from Parquet files under this limit, such as 64m. Its rows are checked and not stored.")
    @Nullable
    String memory;

    @Option(names = "--python", paramLabel = "FILE", description = "A Python that has Polars (default: python3).")
    String python = "python3";

    @Option(names = "--no-peers", description = "Time Tenon alone.")
    boolean alone;

    @Option(names = "--explain", description = "Show the plan, phase times and counters of Tenon's best run.")
    boolean explain;

    @Mixin
    DataCache cache = new DataCache();

    @Mixin
    RunnerOptions runner = new RunnerOptions();

    @Override
    public void run() {
        runner.validate(spec);
        long limit = limit();
        out().println(runner.setting(new PeerOptions().peerVersions()));
        out().println(ROW.formatted("workload", "rows", "Tenon s", "DuckDB s", "Polars s", "speed-up", "")
                .stripTrailing());

        List<Json> lines = new ArrayList<>();
        for (TemporalWorkload workload : workloads) {
            try (Resources resources = new Resources()) {
                JoinEngine engine = resources.own(
                        JoinEngine.builder().threads(runner.threads).build());
                lines.add(memory == null ? measure(workload, engine, resources) : runLimited(workload, engine, limit));
            }
        }
        lines.stream().filter(_ -> runner.json).forEach(out()::println);
    }

    private Json measure(TemporalWorkload workload, JoinEngine engine, Resources resources) {
        JoinMonitor monitor = new JoinMonitor();
        Join inputs = engine.join(engine.load(read(workload.left)), engine.load(read(workload.right)));
        List<Contender> contenders = new ArrayList<>(List.of(new Contender(
                Suite.TENON,
                Suite.counting(() -> workload.describe(inputs).monitor(monitor).toTable()),
                monitor::statistics)));
        Answer answer = digest(workload, workload.describe(inputs));

        if (workload == TemporalWorkload.KEEP_ORDER) {
            digest(workload, TemporalWorkload.plainLookup(inputs)).require(answer, PLAIN);
            contenders.add(new Contender(
                    PLAIN,
                    Suite.counting(() -> TemporalWorkload.plainLookup(inputs).toTable())));
        } else if (!alone) {
            contenders.add(duckDb(workload, answer, resources));
            contenders.addAll(polars(workload, answer, resources));
        }

        // Checking a peer's answer has warmed it up.
        InterleavedRunner timer = new InterleavedRunner(runner.runs, 1, WARM_UP_SECONDS * runner.scale);
        timer.warmUp(
                contenders.subList(0, workload == TemporalWorkload.KEEP_ORDER ? 2 : 1), Answer.ofCount(answer.count()));
        Map<String, Timing> best = timer.time(contenders, Answer.ofCount(answer.count()));
        ToDoubleFunction<String> seconds =
                name -> best.containsKey(name) ? best.get(name).seconds() : Double.NaN;
        double tenon = seconds.applyAsDouble(Suite.TENON);
        double cost = tenon / seconds.applyAsDouble(PLAIN);
        Json line = report(
                workload,
                answer,
                tenon,
                seconds.applyAsDouble(DuckDb.NAME),
                seconds.applyAsDouble(Polars.NAME),
                Double.isNaN(cost) ? "" : "%s the time of %s".formatted(Figures.ratio(cost), PLAIN));
        requireNonNull(best.get(Suite.TENON))
                .details()
                .filter(_ -> explain)
                .ifPresent(details -> out().println(details.explanation().indent(4)));
        return line.putMeasured("plain_s", seconds.applyAsDouble(PLAIN));
    }

    private Json runLimited(TemporalWorkload workload, JoinEngine unlimited, long limit) {
        Answer expected =
                digest(workload, workload.describe(unlimited.join(read(workload.left), read(workload.right))));
        try (JoinEngine engine =
                JoinEngine.builder().threads(runner.threads).memoryLimit(limit).build()) {
            JoinMonitor monitor = new JoinMonitor();
            digest(
                            workload,
                            workload.describe(engine.join(read(workload.left), read(workload.right)))
                                    .monitor(monitor))
                    .require(expected, "Tenon in " + memory);

            JoinStatistics run = monitor.statistics().orElseThrow();
            Json line = report(
                    workload,
                    expected,
                    (double) run.elapsed().toNanos() / 1e9,
                    Double.NaN,
                    Double.NaN,
                    "peak " + Messages.bytes(run.peakMemoryBytes()) + ", spilled "
                            + Messages.bytes(run.spillBytesWritten()));
            if (explain) {
                out().println(Details.of(run).explanation().indent(4));
            }
            return line.put("peak_memory_bytes", run.peakMemoryBytes())
                    .put("spill_bytes_written", run.spillBytesWritten());
        }
    }

    private Contender duckDb(TemporalWorkload workload, Answer answer, Resources resources) {
        DuckDb duckDb = resources.own(new DuckDb(runner.threads));
        Stream.of(workload.left, workload.right).forEach(table -> duckDb.loadParquet(table, file(table)));
        duckDb.prepareTotals("SELECT count(*), sum(" + workload.digest() + ") FROM (" + workload.sql() + ")")
                .get()
                .require(answer, DuckDb.NAME);
        return new Contender(DuckDb.NAME, () -> duckDb.materialise(workload.sql()));
    }

    private List<Contender> polars(TemporalWorkload workload, Answer answer, Resources resources) {
        Polars polars = Polars.start(python, runner.threads).map(resources::own).orElse(null);
        if (polars == null) {
            err().println("tenon-perf: skipping Polars, which " + python
                    + " cannot import; name another Python with --python");
            return List.of();
        }
        Stream.of(workload.left, workload.right).forEach(table -> polars.loadParquet(table, file(table)));
        String plan = Spelling.of(workload);
        new Answer(answer.count(), polars.sum(plan, workload.digest())).require(answer, Polars.NAME);
        // Its in-memory engine takes minutes for the points in ranges.
        return Polars.ENGINES.stream()
                .filter(name -> workload != TemporalWorkload.RANGES || name.equals(Polars.STREAMING))
                .map(name -> new Contender(Polars.NAME, () -> polars.materialise(plan, name)))
                .toList();
    }

    private Json report(
            TemporalWorkload workload, Answer answer, double tenon, double duckDb, double polars, String remark) {
        double speedUp = (polars < duckDb ? polars : duckDb) / tenon;
        String name = Spelling.of(workload);
        out().println(ROW.formatted(
                        name,
                        answer.count(),
                        Figures.seconds(tenon),
                        Figures.seconds(duckDb),
                        Figures.seconds(polars),
                        Double.isNaN(speedUp) ? Figures.seconds(speedUp) : Figures.ratio(speedUp),
                        remark)
                .stripTrailing());
        return new Json()
                .put("workload", name)
                .put("count", answer.count())
                .put("sum", answer.sum())
                .putMeasured("tenon_s", tenon)
                .putMeasured("duckdb_s", duckDb)
                .putMeasured("polars_s", polars)
                .putMeasured("speedup", speedUp);
    }

    /** The rows are delivered, since a sum inside the engine would not need them in order. */
    private static Answer digest(TemporalWorkload workload, Join join) {
        LongAdder rows = new LongAdder();
        LongAdder sum = new LongAdder();
        join.select(workload.digest() + " as digest").forEach(() -> batch -> {
            long own = 0;
            for (int row = 0; row < batch.size(); row++) {
                own += batch.getLong(0, row);
            }
            rows.add(batch.size());
            sum.add(own);
        });
        return new Answer(rows.sum(), sum.sum());
    }

    private Source read(String table) {
        return Parquet.standard().read(file(table));
    }

    private Path file(String table) {
        boolean hasKeys =
                oneKey && !Set.of("points", "ranges", "sales", "products").contains(table);
        return cache.file(hasKeys ? "temporal-one-key" : "temporal", runner.scale, table, path -> {
            // One thread writes the rows in the order in which they are generated.
            try (DuckDb generator = new DuckDb(1)) {
                generator.write(new TemporalTables(runner.scale, oneKey).query(table), path);
            }
        });
    }

    private long limit() {
        long bytes = memory == null
                ? Long.MAX_VALUE
                : ByteSizes.parse(memory, message -> new ParameterException(spec.commandLine(), message));
        RunnerOptions.require(spec, bytes >= RunnerOptions.MIN_LIMIT_BYTES, "--memory must be a size of at least 8m");
        return bytes;
    }
}
