package dev.tenon.perf.internal.online;

import dev.tenon.memory.internal.text.Json;
import dev.tenon.perf.internal.kernel.PeerOptions;
import dev.tenon.perf.internal.measure.PerfCommand;
import dev.tenon.perf.internal.measure.RunnerOptions;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code tenon-perf online}. */
@Command(
        name = "online",
        sortOptions = false,
        description = "Times estimates of aggregates, and counts how often their intervals hold the exact answer.")
public final class OnlineCommand extends PerfCommand {
    public enum Part {
        SPEED,
        COVERAGE,
        QUERIES
    }

    @Option(
            names = "--part",
            split = ",",
            paramLabel = "NAME",
            description =
                    "speed, coverage or queries (default: all). --inputs, --case and --query each imply their part.")
    List<Part> parts = new ArrayList<>();

    @Option(
            names = "--inputs",
            split = ",",
            paramLabel = "NAME",
            description = "For speed. lopsided: 1 Mi and 256 Mi rows; midsize: 16 Mi and 32 Mi; csv: files of 1 GB;"
                    + " star: 256 Mi rows and three dimensions (default: all).")
    List<SpeedCase> speedCases = new ArrayList<>();

    @Option(
            names = "--case",
            split = ",",
            paramLabel = "NAME",
            completionCandidates = CoverageCase.Names.class,
            description = "For coverage: ${COMPLETION-CANDIDATES} (default: all).")
    List<CoverageCase> coverageCases = new ArrayList<>();

    @Option(
            names = "--query",
            split = ",",
            paramLabel = "NAME",
            description = "For queries: star, star-groups, left or anti on the flights, or ssb (default: all).")
    List<QueryCase> queryCases = new ArrayList<>();

    @Option(
            names = "--anytime",
            description = "Run each case and query to its end with anytime intervals, all of which have to hold.")
    boolean anytime;

    @Option(names = "--seeds", paramLabel = "N", description = "Runs of each coverage case (default: 1000).")
    int seeds = 1000;

    @Option(
            names = "--data",
            paramLabel = "DIR",
            description = "The folder of nycflights13's flights.csv and planes.csv, or the one above it. Without it"
                    + " their cases are skipped.")
    @Nullable
    Path data;

    @Mixin
    PeerOptions options = new PeerOptions();

    @Override
    public void run() {
        options.runner.validate(spec);
        RunnerOptions.require(spec, seeds >= 2, "--seeds must be at least 2");
        Flights flights = data == null ? null : Flights.in(data);
        RunnerOptions.require(
                spec, flights == null || flights.exist(), "--data must be a folder with flights.csv and planes.csv");
        PrintWriter out = out();
        out.println(options.runner.setting(options.peerVersions(), "median"));
        List<Json> lines = new ArrayList<>();
        for (Part part : chosenParts()) {
            lines.addAll(
                    switch (part) {
                        case SPEED -> speed(out);
                        case COVERAGE -> coverage(out, flights);
                        case QUERIES -> queries(out, flights);
                    });
        }
        if (options.runner.json) {
            lines.forEach(line -> out.println(line.put("threads", options.runner.threads)));
        }
    }

    private Set<Part> chosenParts() {
        List<Part> named = new ArrayList<>(parts);
        if (!speedCases.isEmpty()) {
            named.add(Part.SPEED);
        }
        if (!coverageCases.isEmpty()) {
            named.add(Part.COVERAGE);
        }
        if (!queryCases.isEmpty()) {
            named.add(Part.QUERIES);
        }
        return orAll(named, Part.class);
    }

    private List<Json> speed(PrintWriter out) {
        out.println();
        out.println(SpeedReport.TITLE);
        List<Json> lines = new ArrayList<>();
        for (SpeedCase inputs : orAll(speedCases, SpeedCase.class)) {
            SpeedReport report = new SpeedTrial(inputs, options).run();
            report.print(out, options.explain);
            lines.add(report.json());
        }
        return lines;
    }

    private List<Json> coverage(PrintWriter out, @Nullable Flights flights) {
        CoverageReport report = new CoverageReport(out, seeds, anytime);
        report.printHeading();
        for (CoverageCase chosen : orAll(coverageCases, CoverageCase.class)) {
            Population population = chosen.population(flights, options.runner.scale);
            if (population == null) {
                report.skip(chosen);
            } else {
                report.add(chosen, new CoverageTrial(chosen, population, options.runner.threads, anytime).run(seeds));
            }
        }
        return report.json();
    }

    private List<Json> queries(PrintWriter out, @Nullable Flights flights) {
        QueryTrial trial = new QueryTrial(out, options.runner, seeds, anytime);
        trial.printHeading();
        return orAll(queryCases, QueryCase.class).stream()
                .flatMap(chosen -> trial.run(chosen, flights).stream())
                .toList();
    }

    private static <E extends Enum<E>> Set<E> orAll(List<E> named, Class<E> type) {
        return named.isEmpty() ? EnumSet.allOf(type) : EnumSet.copyOf(named);
    }
}
