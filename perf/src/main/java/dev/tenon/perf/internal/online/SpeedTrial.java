package dev.tenon.perf.internal.online;

import static dev.tenon.perf.internal.measure.RunnerOptions.scaled;
import static java.util.Objects.requireNonNull;

import dev.tenon.csv.Csv;
import dev.tenon.engine.Estimable;
import dev.tenon.engine.Estimate;
import dev.tenon.engine.JoinEngine;
import dev.tenon.engine.JoinMonitor;
import dev.tenon.engine.Snapshot;
import dev.tenon.memory.Source;
import dev.tenon.memory.Table;
import dev.tenon.perf.internal.kernel.Generator;
import dev.tenon.perf.internal.kernel.Inputs;
import dev.tenon.perf.internal.kernel.PeerOptions;
import dev.tenon.perf.internal.measure.Answer;
import dev.tenon.perf.internal.measure.BenchmarkException;
import dev.tenon.perf.internal.measure.Contender;
import dev.tenon.perf.internal.measure.InterleavedRunner;
import dev.tenon.perf.internal.measure.Timing;
import dev.tenon.perf.internal.peer.DuckDb;
import dev.tenon.perf.internal.peer.ScratchFolder;
import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Times one aggregation in every way. All contenders are held to the generator's answer, and so to each other's. */
final class SpeedTrial {
    private static final double WARM_UP_SECONDS = 2;
    private static final double ROUNDING = 1e-9;

    /** One right interval in twenty misses. Three times its reach is six standard errors, which is no bad luck. */
    private static final double MAX_ERRORS_OFF = 3;

    /** One value for each group, as Tenon and DuckDB are asked for it, and as it is. */
    private record Question(
            Function<JoinMonitor, Estimable<?>> forTenon, String sql, Map<String, Double> truth, long fileBytes) {}

    private final SpeedCase inputs;
    private final PeerOptions options;
    private final long buildRows;
    private final long probeRows;

    SpeedTrial(SpeedCase inputs, PeerOptions options) {
        this.inputs = inputs;
        this.options = options;
        this.buildRows = scaled(inputs.buildRows, options.runner.scale);
        this.probeRows = scaled(inputs.probeRows, options.runner.scale);
    }

    SpeedReport run() {
        try (Arena arena = Arena.ofShared();
                ScratchFolder folder = new ScratchFolder("tenon-online");
                JoinEngine engine =
                        JoinEngine.builder().threads(options.runner.threads).build();
                DuckDb duckDb = options.noPeers ? null : new DuckDb(options.runner.threads)) {
            return time(
                    inputs == SpeedCase.STAR ? ofStar(engine, duckDb, arena) : ofPair(engine, duckDb, arena, folder),
                    duckDb);
        }
    }

    private Question ofStar(JoinEngine engine, @Nullable DuckDb duckDb, Arena arena) {
        Star star = new Star(probeRows, buildRows);
        Map<String, Table> tables = star.generate(arena);
        if (duckDb != null) {
            tables.forEach(duckDb::load);
        }
        return new Question(monitor -> engine.sql(Star.QUERY, tables).monitor(monitor), Star.QUERY, star.answer(), 0);
    }

    private Question ofPair(JoinEngine engine, @Nullable DuckDb duckDb, Arena arena, ScratchFolder folder) {
        Generator generator = Generator.plain(buildRows, probeRows);
        Inputs tables = generator.generate(arena);
        Map<String, Supplier<Source>> sources = new HashMap<>();
        long fileBytes = 0;
        for (Map.Entry<String, Table> table :
                Map.of("probe", tables.probe(), "build", tables.build()).entrySet()) {
            if (inputs == SpeedCase.CSV) {
                CsvFile file = CsvFile.write(table.getValue(), folder.resolve(table.getKey() + ".csv"));
                fileBytes += file.bytes();
                sources.put(table.getKey(), () -> Csv.standard().read(file.path()));
                Optional.ofNullable(duckDb).ifPresent(peer -> peer.viewCsv(table.getKey(), file.path(), ""));
            } else {
                sources.put(table.getKey(), table::getValue);
                Optional.ofNullable(duckDb).ifPresent(peer -> peer.load(table.getKey(), table.getValue()));
            }
        }
        Answer totals = generator.totals();
        return new Question(
                monitor -> engine.join(
                                requireNonNull(sources.get("probe")).get(),
                                requireNonNull(sources.get("build")).get())
                        .on("key")
                        .monitor(monitor)
                        .aggregate("avg(right.payload + left.payload)"),
                tables.averageQuery(),
                Map.of("", (double) totals.sum() / (double) totals.count()),
                fileBytes);
    }

    private SpeedReport time(Question question, @Nullable DuckDb duckDb) {
        Map<Finish, Reading> readings = new EnumMap<>(Finish.class);
        List<Contender> contenders = new ArrayList<>();
        for (Finish finish : Finish.values()) {
            contenders.add(tenon(question, finish, readings.computeIfAbsent(finish, _ -> new Reading())));
        }
        if (duckDb != null) {
            Supplier<Map<String, double[]>> figures = duckDb.prepareFigures(question.sql);
            contenders.add(new Contender(DuckDb.NAME, () -> {
                figures.get().forEach((group, values) -> check(question, DuckDb.NAME, group, values[0], 0));
                return Answer.EMPTY;
            }));
        }
        Map<String, Timing> laps = new InterleavedRunner(options.runner.runs, 1, WARM_UP_SECONDS * options.runner.scale)
                .medians(contenders, Answer.EMPTY);
        return new SpeedReport(inputs, buildRows, probeRows, question.fileBytes, laps, readings);
    }

    private static Contender tenon(Question question, Finish finish, Reading reading) {
        JoinMonitor monitor = new JoinMonitor();
        String name = "Tenon " + finish.title;
        Supplier<Answer> run = () -> {
            Snapshot last = finish.run(question.forTenon.apply(monitor));
            reading.add(last);
            if (last.groups().size() != question.truth.size()) {
                throw new BenchmarkException(name + " gave " + last.groups().size() + " groups");
            }
            for (Snapshot.Group group : last.groups()) {
                Estimate estimate = group.values().getFirst();
                double value = estimate.value() instanceof Number number ? number.doubleValue() : Double.NaN;
                if (!(estimate.high().orElse(Double.NaN) - value <= (finish.error + ROUNDING) * value)) {
                    throw new BenchmarkException(name + " ended with too wide an interval, or none");
                }
                check(question, name, Scores.label(group.key()), value, last.isExact() ? 0 : finish.error);
            }
            return Answer.EMPTY;
        };
        return new Contender(finish.title, run, monitor::statistics);
    }

    private static void check(Question question, String contender, String group, double value, double error) {
        double truth = question.truth.getOrDefault(group, Double.NaN);
        if (!(Math.abs(value - truth) <= (MAX_ERRORS_OFF * error + ROUNDING) * truth)) {
            throw new BenchmarkException(contender + " gave " + value + " in place of " + truth);
        }
    }
}
