package dev.tenon.perf.internal.files;

import static dev.tenon.perf.internal.measure.RunnerOptions.scaled;
import static java.util.Objects.requireNonNull;

import dev.tenon.memory.internal.text.Json;
import dev.tenon.memory.internal.text.Spelling;
import dev.tenon.perf.internal.kernel.PeerOptions;
import dev.tenon.perf.internal.measure.Answer;
import dev.tenon.perf.internal.measure.Contender;
import dev.tenon.perf.internal.measure.Figures;
import dev.tenon.perf.internal.measure.InterleavedRunner;
import dev.tenon.perf.internal.measure.PerfCommand;
import dev.tenon.perf.internal.measure.RunnerOptions;
import dev.tenon.perf.internal.measure.Timing;
import dev.tenon.perf.internal.peer.DuckDb;
import dev.tenon.perf.internal.peer.ScratchFolder;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code tenon-perf files}. */
@Command(
        name = "files",
        sortOptions = false,
        description = "Times the tenon command from files to a file, start-up included, beside DuckDB.")
public final class FilesCommand extends PerfCommand {
    /** The rows make about 1 GB of input in each format. */
    public enum Part {
        CSV("csv", 15_500_000),
        PARQUET("parquet", 26_000_000),
        PARQUET_ZSTD("parquet", 26_000_000),
        JSON("jsonl", 7_700_000),
        START_UP("csv", 1000);

        private final String extension;
        private final long rows;

        Part(String extension, long rows) {
            this.extension = extension;
            this.rows = rows;
        }
    }

    private static final String TENON = "Tenon";
    private static final int RUNS_PER_START_UP_LAP = 5;
    private static final String ROW = "%-12s %10s %9s %9s %-16s %7s %10s";

    @Option(
            names = "--part",
            split = ",",
            paramLabel = "NAME",
            description = "csv, parquet, parquet-zstd, json or start-up (default: all).")
    List<Part> parts = List.of(Part.values());

    @Mixin
    LauncherOption launcher = new LauncherOption();

    @Mixin
    RunnerOptions runner = new RunnerOptions();

    @Override
    public void run() {
        runner.validate(spec);
        PrintWriter out = out();
        out.println(runner.setting(new PeerOptions().peerVersions()));

        out.println(ROW.formatted("part", "rows", "input MiB", "Tenon s", "peer", "peer s", "peer/Tenon"));
        List<Json> lines = parts.stream().map(part -> measure(part, out)).toList();
        if (runner.json) {
            lines.forEach(out::println);
        }
    }

    private Json measure(Part part, PrintWriter out) {
        try (ScratchFolder folder = new ScratchFolder("tenon-files");
                DuckDb duckDb = new DuckDb(runner.threads)) {
            OrderFiles shop = OrderFiles.write(duckDb, folder, part.extension, scaled(part.rows, runner.scale));
            Path ours = folder.resolve("tenon." + part.extension);
            Path theirs = folder.resolve("duckdb." + part.extension);
            List<Contender> contenders = new ArrayList<>(peers(part, shop, theirs));
            List<Object> call = new ArrayList<>(List.of(
                    launcher.path,
                    "join",
                    shop.orders(),
                    shop.customers(),
                    "--on",
                    OrderFiles.KEY,
                    "-o",
                    ours,
                    "--threads",
                    runner.threads));
            call.addAll(part == Part.PARQUET_ZSTD ? List.of("--compression", "zstd") : List.of());
            contenders.add(Processes.contender(TENON, call.toArray()));
            int laps = part == Part.START_UP ? (int) scaled(RUNS_PER_START_UP_LAP, runner.scale) : 1;
            Map<String, Timing> best = new InterleavedRunner(runner.runs, laps, 0).run(contenders, Answer.EMPTY);
            if (part == Part.START_UP) {
                duckDb.write(shop.query(false), theirs);
            }
            duckDb.digestOf(DuckDb.literal(ours)).require(duckDb.digestOf(DuckDb.literal(theirs)), TENON);
            Json line = report(part, shop, best, out);
            if (part.extension.equals("parquet")) {
                double ratio = (double) ours.toFile().length()
                        / (double) theirs.toFile().length();
                out.println("  the result has " + Figures.ratio(ratio) + " the bytes of DuckDB's");
                line.putMeasured("size_ratio", ratio);
            }
            return line;
        }
    }

    /** DuckDB runs in this process, on a new database each time, so it pays for no start of its own. */
    private List<Contender> peers(Part part, OrderFiles shop, Path result) {
        return switch (part) {
            case CSV ->
                List.of(
                        duckDb("DuckDB, typed", fresh -> fresh.write(shop.query(false), result)),
                        duckDb("DuckDB, as text", fresh -> fresh.write(shop.query(true), result)));
            case PARQUET, JSON -> List.of(duckDb(DuckDb.NAME, fresh -> fresh.write(shop.query(false), result)));
            case PARQUET_ZSTD -> List.of(duckDb(DuckDb.NAME, fresh -> fresh.writeZstd(shop.query(false), result)));
            case START_UP ->
                List.of(Processes.contender(
                        "java -version", Path.of(System.getProperty("java.home"), "bin", "java"), "-version"));
        };
    }

    private Contender duckDb(String name, Consumer<DuckDb> work) {
        return new Contender(name, () -> {
            try (DuckDb fresh = new DuckDb(runner.threads)) {
                work.accept(fresh);
                return Answer.EMPTY;
            }
        });
    }

    /** Of several peers, the fastest counts. */
    private Json report(Part part, OrderFiles shop, Map<String, Timing> best, PrintWriter out) {
        double seconds = requireNonNull(best.remove(TENON)).seconds();
        best.forEach((peer, timing) -> out.println(ROW.formatted(
                Spelling.of(part),
                shop.rows(),
                Figures.mebibytes(shop.bytes()),
                Figures.seconds(seconds),
                peer,
                Figures.seconds(timing.seconds()),
                Figures.ratio(timing.seconds() / seconds))));
        double peerSeconds =
                best.values().stream().reduce(Timing::faster).orElseThrow().seconds();
        return new Json()
                .put("part", part)
                .put("rows", shop.rows())
                .put("input_bytes", shop.bytes())
                .put("threads", runner.threads)
                .putMeasured("tenon_s", seconds)
                .putMeasured("peer_s", peerSeconds)
                .putMeasured("speedup", peerSeconds / seconds);
    }
}
