package dev.tenon.perf.internal.online;

import static dev.tenon.perf.internal.measure.RunnerOptions.scaled;

import dev.tenon.engine.Aggregation;
import dev.tenon.engine.Join;
import dev.tenon.engine.ReadRatio;
import dev.tenon.memory.internal.text.Spelling;
import dev.tenon.perf.internal.online.Synthetic.Shape;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The aggregations whose intervals are checked. Those that end in {@code BOTH} sample both sides: generated inputs are then
 * so large that the engine chooses to, and the flights are given a read ratio. The others read the smaller side whole.
 */
public enum CoverageCase {
    FLIGHTS(null, false),
    FLIGHTS_BOTH(null, true),
    CARRIERS(null, false),
    CARRIERS_BOTH(null, true),
    SORTED(Shape.SORTED, false),
    SORTED_BOTH(Shape.SORTED, true),
    ZIPF(Shape.ZIPF, false),
    ZIPF_BOTH(Shape.ZIPF, true),
    SPILLED(Shape.RISING, false),
    SPILLED_BOTH(Shape.RISING, true),
    UNTIL_ERROR(Shape.RISING, false),
    UNTIL_ERROR_BOTH(Shape.RISING, true),
    UNTIL_ERROR_FLIGHTS(null, false),
    NORMAL(Shape.NORMAL, false),
    NORMAL_BOTH(Shape.NORMAL, true),
    PARETO(Shape.PARETO, false),
    PARETO_BOTH(Shape.PARETO, true),
    LOG_NORMAL(Shape.LOG_NORMAL, false),
    LOG_NORMAL_BOTH(Shape.LOG_NORMAL, true);

    /** The cases as the help lists them. */
    static final class Names implements Iterable<String> {
        @Override
        public Iterator<String> iterator() {
            return Stream.of(values()).map(Spelling::of).iterator();
        }
    }

    static final double SHARE_READ = 0.1;
    static final double MIN_ANYTIME_COVERAGE = 0.94;
    private static final double MIN_SHOWN_OF_HEAVY_TAILS = 0.9;
    private static final double MIN_COVERAGE = 0.93;

    /** Reads about a quarter of the planes with a tenth of the flights. */
    private static final ReadRatio FLIGHTS_RATIO = new ReadRatio(1, 40);

    /** Null for the flights. */
    private final @Nullable Shape shape;

    private final boolean samplesBoth;

    CoverageCase(@Nullable Shape shape, boolean samplesBoth) {
        this.shape = shape;
        this.samplesBoth = samplesBoth;
    }

    /** Returns null if the case needs the flights, and there are none. */
    @Nullable
    Population population(@Nullable Flights flights, double scale) {
        if (shape == null) {
            return flights;
        }
        // No memory limit is small enough to make fewer rows spill.
        double share = spills() ? 1 : scale;
        long smallerRows = samplesBoth ? 1_200_000 : spills() ? 400_000 : 30_000;
        long largerRows = samplesBoth ? 2_400_000 : spills() ? 800_000 : 300_000;
        return new Synthetic(shape, scaled(largerRows, share), scaled(smallerRows, share));
    }

    boolean spills() {
        return this == SPILLED || this == SPILLED_BOTH;
    }

    List<String> groupColumns() {
        return this == CARRIERS || this == CARRIERS_BOTH ? List.of("carrier") : List.of();
    }

    List<Statistic> statistics() {
        boolean all = shape == Shape.NORMAL || hasHeavyTails() || (shape == null && this != UNTIL_ERROR_FLIGHTS);
        return all ? Statistic.ALL : Statistic.FIRST_ORDER;
    }

    Aggregation ask(Join join, Population population, boolean anytime) {
        Aggregation aggregation = (shape == null && samplesBoth ? join.readRatio(FLIGHTS_RATIO, FLIGHTS_RATIO) : join)
                .aggregate(statistics().stream()
                        .map(statistic -> statistic.forTenon(population))
                        .toArray(String[]::new))
                .groupBy(groupColumns().toArray(String[]::new));
        if (anytime) {
            return aggregation.anytime();
        }
        // Each bound is met with about a tenth read.
        return switch (this) {
            case UNTIL_ERROR, UNTIL_ERROR_BOTH -> aggregation.untilError(0.025);
            case UNTIL_ERROR_FLIGHTS -> aggregation.untilError(0.25);
            default -> aggregation.untilRead(SHARE_READ);
        };
    }

    /** Second moments of heavy tails may be withheld, and the flights' delays have such a tail. */
    boolean isMetBy(Statistic statistic, Intervals intervals, boolean anytime) {
        boolean covers = !(intervals.coverage() < (anytime ? MIN_ANYTIME_COVERAGE : MIN_COVERAGE));
        if (anytime || (shape != Shape.NORMAL && !Statistic.FIRST_ORDER.contains(statistic))) {
            return covers;
        }
        // A count that cannot vary has no width to compare, which is no miss.
        return covers
                && (hasHeavyTails()
                        ? intervals.shown() >= MIN_SHOWN_OF_HEAVY_TAILS
                        : intervals.shown() == 1 && !(intervals.width() > (spills() ? 2 : 1.3)));
    }

    private boolean hasHeavyTails() {
        return shape == Shape.PARETO || shape == Shape.LOG_NORMAL;
    }
}
