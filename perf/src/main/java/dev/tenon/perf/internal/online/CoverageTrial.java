package dev.tenon.perf.internal.online;

import static java.util.stream.Collectors.joining;

import dev.tenon.engine.Join;
import dev.tenon.engine.JoinEngine;
import dev.tenon.engine.JoinMonitor;
import dev.tenon.engine.Snapshot;
import dev.tenon.memory.internal.text.Spelling;
import dev.tenon.perf.internal.measure.BenchmarkException;
import dev.tenon.perf.internal.measure.RunnerOptions;
import dev.tenon.perf.internal.peer.DuckDb;
import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Runs one coverage case with many seeds, and scores its intervals against DuckDB's answer. */
final class CoverageTrial {
    /** Groups with less of the rows are promised no interval. */
    private static final double MIN_GROUP_SHARE = 0.02;

    /**
     * What the runs came to.
     *
     * @param sampledBoth whether there were estimates before the smaller side had been read whole
     * @param groups for each group that counts, the intervals of each aggregate
     */
    record Result(boolean sampledBoth, Reading reading, List<List<Intervals>> groups) {}

    private final CoverageCase coverageCase;
    private final Population population;
    private final int threads;
    private final boolean anytime;

    CoverageTrial(CoverageCase coverageCase, Population population, int threads, boolean anytime) {
        this.anytime = anytime;
        this.coverageCase = coverageCase;
        this.population = population;
        this.threads = threads;
    }

    Result run(int seeds) {
        try (Arena arena = Arena.ofShared();
                JoinEngine engine = engine();
                DuckDb duckDb = new DuckDb(threads)) {
            Population.Sides sides = population.open(arena, duckDb);
            Scores scores = groupsToScore(duckDb, seeds);
            Join join = engine.join(sides.larger(), sides.smaller()).on(population.key());
            Reading reading = new Reading();
            boolean sampledBoth = false;
            for (int seed = 0; seed < seeds; seed++) {
                List<Snapshot> run = estimate(join.seed(seed));
                sampledBoth |= run.getFirst().rightShareRead() < 1;
                reading.add(run.getLast());
                scores.add(anytime ? run : List.of(run.getLast()));
            }
            return new Result(sampledBoth, reading, scores.groups());
        }
    }

    private JoinEngine engine() {
        JoinEngine.Builder builder = JoinEngine.builder().threads(threads);
        return (coverageCase.spills() ? builder.memoryLimit(RunnerOptions.MIN_LIMIT_BYTES) : builder).build();
    }

    private Scores groupsToScore(DuckDb duckDb, int seeds) {
        String label = coverageCase.groupColumns().isEmpty()
                ? "''"
                : coverageCase.groupColumns().getFirst();
        String aggregates = coverageCase.statistics().stream()
                .map(statistic -> statistic.forDuckDb(population))
                .collect(joining(", "));
        Map<String, double[]> truths = duckDb.prepareFigures("SELECT " + label + ", " + aggregates
                        + " FROM larger JOIN smaller USING (" + population.key() + ") GROUP BY 1")
                .get();
        int count = coverageCase.statistics().indexOf(Statistic.COUNT);
        double rows =
                truths.values().stream().mapToDouble(truth -> truth[count]).sum();
        Scores scores = new Scores();
        truths.forEach((group, truth) -> {
            if (truth[count] >= MIN_GROUP_SHARE * rows) {
                scores.expect(group, truth, seeds);
            }
        });
        return scores;
    }

    private List<Snapshot> estimate(Join join) {
        JoinMonitor monitor = new JoinMonitor();
        List<Snapshot> run = new ArrayList<>();
        coverageCase.ask(join.monitor(monitor), population, anytime).run(run::add);
        if (coverageCase.spills() && monitor.statistics().orElseThrow().spillBytesWritten() == 0) {
            throw new BenchmarkException("a run of the case " + Spelling.of(coverageCase) + " did not spill");
        }
        return run;
    }
}
