package dev.tenon.perf.internal.papers;

import dev.tenon.engine.Algorithm;
import dev.tenon.engine.Join;
import dev.tenon.engine.ReadRatio;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * One way to run a join of the Early Hash paper, with the paper's figures for it. One that it does not give is NaN.
 *
 * @param predictedEarly the results before memory fills, by the paper's formula
 * @param paperEarly the same, as the paper measured them
 * @param paperTraffic the rows written and read back
 */
record EarlyHashCase(
        String name, UnaryOperator<Join> settings, double predictedEarly, double paperEarly, double paperTraffic) {
    private static final double ROWS_ON_PAGE = 20;
    private static final double NONE = Double.NaN;
    private static final ReadRatio EVEN = new ReadRatio(1, 1);
    private static final ReadRatio BUILD_FIRST = new ReadRatio(1, 0);

    /** The paper's figure 2, which counts pages. Hybrid is last. */
    static final List<EarlyHashCase> MANY_TO_MANY = List.of(
            reading(EVEN, EVEN, 112_500, 114_975, 130_613 * ROWS_ON_PAGE),
            reading(EVEN, new ReadRatio(5, 1), 112_500, 114_975, 111_704 * ROWS_ON_PAGE),
            reading(new ReadRatio(2, 1), new ReadRatio(10, 1), 100_000, 100_754, 107_296 * ROWS_ON_PAGE),
            reading(BUILD_FIRST, BUILD_FIRST, 0, 0, 101_277 * ROWS_ON_PAGE),
            hybrid(101_836 * ROWS_ON_PAGE));

    /** Its figure 6. Hybrid is last. */
    static final List<EarlyHashCase> ONE_TO_MANY = List.of(
            reading(EVEN, new ReadRatio(5, 1), NONE, NONE, 1_800_931),
            reading(new ReadRatio(2, 1), new ReadRatio(10, 1), NONE, NONE, 1_793_390),
            hybrid(1_798_998));

    private static EarlyHashCase reading(
            ReadRatio inMemory, ReadRatio overflowed, double predictedEarly, double paperEarly, double paperTraffic) {
        return new EarlyHashCase(
                spell(inMemory) + (inMemory.equals(overflowed) ? " throughout" : " then " + spell(overflowed)),
                join -> join.algorithm(Algorithm.EARLY_HASH).readRatio(inMemory, overflowed),
                predictedEarly,
                paperEarly,
                paperTraffic);
    }

    /** The paper's has no bit filters. */
    private static EarlyHashCase hybrid(double paperTraffic) {
        return new EarlyHashCase(
                "hybrid", join -> join.algorithm(Algorithm.HYBRID).bitFilters(false), 0, 0, paperTraffic);
    }

    private static String spell(ReadRatio ratio) {
        return ratio.build() + ":" + ratio.probe();
    }
}
