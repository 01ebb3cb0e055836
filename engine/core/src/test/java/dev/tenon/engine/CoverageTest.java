package dev.tenon.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tenon.engine.internal.context.Tuning;
import dev.tenon.memory.Column;
import dev.tenon.memory.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.function.LongUnaryOperator;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Intervals hold the exact answer about as often as they promise, on rows that are anything but random. The runs are
 * seeded, and few: {@code bin/tenon-perf online} measures the same over a thousand.
 */
class CoverageTest {
    private static final int SEEDS = Integer.getInteger("tenon.cases", 100);
    private static final int ROWS = 60_000;
    private static final int KEYS = 6000;
    private static final String[] FIRST_ORDER = {"count(*)", "sum(x + y)", "avg(x + y)"};
    private static final Table DIMENSION = table(KEYS * 4 / 5, row -> row * 5 / 4, "y", 1);
    private static final Table SORTED = table(ROWS, row -> row * KEYS / ROWS, "x", 2);
    private static final Table SCATTERED = table(ROWS, row -> row * 7919 % KEYS, "x", 3);

    /** Values are normal about a level that rises with the row number. */
    private static Table table(int rows, LongUnaryOperator key, String value, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        return Tables.table(
                "k",
                Column.ofLongs(LongStream.range(0, rows).map(key).toArray()),
                value + "_group",
                Column.ofLongs(random.longs(rows, 0, 3).toArray()),
                value,
                Column.ofDoubles(IntStream.range(0, rows)
                        .mapToDouble(row -> random.nextGaussian(10.0 * row / rows, 5))
                        .toArray()));
    }

    @Test
    void whenTheSmallerSideIsReadWhole() {
        check(
                Tuning.DEFAULT,
                1.3,
                engine -> engine.join(SORTED, DIMENSION),
                join -> join.aggregate(FIRST_ORDER).groupBy("y_group").untilRead(0.1));
    }

    @Test
    void forSecondMoments() {
        check(
                Tuning.DEFAULT,
                1.3,
                engine -> engine.join(SCATTERED, DIMENSION),
                join -> join.aggregate("var(x)", "stddev(x)", "covar(x, y)", "corr(x, y)")
                        .untilRead(0.1));
    }

    @Test
    void whenBothSidesAreSampled() {
        check(
                Tuning.DEFAULT,
                1.3,
                engine -> engine.join(SCATTERED, DIMENSION).readRatio(new ReadRatio(1, 4), new ReadRatio(1, 4)),
                join -> join.aggregate(FIRST_ORDER).untilRead(0.1));
    }

    @Test
    void whenBothAreSortedOnTheKeyAndTheRatioAdapts() {
        Table other = table(ROWS / 2, row -> row * 2 * KEYS / ROWS, "y", 4);
        check(
                Tables.tuning(0, Long.MAX_VALUE),
                1.3,
                engine -> engine.join(SORTED, other),
                join -> join.aggregate(FIRST_ORDER).untilRead(0.1));
    }

    @Test
    void afterSpilling() {
        JoinMonitor monitor = new JoinMonitor();
        check(
                Tables.tuning(0, 100_000),
                2,
                engine -> engine.join(SCATTERED, DIMENSION).monitor(monitor),
                join -> join.aggregate(FIRST_ORDER).untilRead(0.1));
        assertThat(monitor.statistics().orElseThrow().spillBytesWritten()).isPositive();
    }

    @Test
    void whenTheRunStopsAtAnErrorBound() {
        check(
                Tuning.DEFAULT,
                1.3,
                engine -> engine.join(SORTED, DIMENSION),
                join -> join.aggregate(FIRST_ORDER).untilError(0.025));
    }

    @ParameterizedTest
    @EnumSource(names = {"LEFT", "SEMI", "ANTI"})
    void whenTheJoinIsNotInner(JoinType type) {
        check(
                Tuning.DEFAULT,
                1.3,
                engine -> engine.join(SORTED, DIMENSION).type(type),
                join -> join.aggregate(type == JoinType.LEFT ? "count(y)" : "count(*)", "sum(x)", "avg(x)")
                        .untilRead(0.1));
    }

    /** All but one block in 270 have the same number of rows. */
    @Test
    void whenASampleMayShowNoVariation() {
        check(
                Tuning.DEFAULT,
                2,
                engine -> engine.join(SORTED, DIMENSION).type(JoinType.LEFT),
                join -> join.aggregate("count(*)").untilRead(0.1));
    }

    @Test
    void forExpressionsOfAggregatesOverAStar() {
        try (JoinEngine engine = Tables.engine().threads(2).build()) {
            Query query = engine.sql(
                    """
                    select y_group, sum(x) / sum(y), round(100 * avg(z) - avg(x), 2), sum(x * y) / nullif(count(*), 0)
                    from facts join one using (k) join other on facts.k + 1 = other.k group by y_group""", Map.of("facts", SORTED, "one", DIMENSION, "other", table(KEYS, row -> row, "z", 5)));
            check(1.3, query.exact(), seed -> query.seed(seed).untilRead(0.1).run());
        }
    }

    @Test
    void heavyTailsWidenSumsAndWithholdSpreads() {
        SplittableRandom random = new SplittableRandom(1);
        Table money = Tables.table(
                "x",
                Column.ofDoubles(random.doubles(ROWS)
                        .map(share -> Math.pow(1 - share, -1 / 1.5))
                        .toArray()));
        try (JoinEngine engine = Tables.engine().threads(2).build()) {
            Query sums = engine.sql("select sum(x), avg(x), sum(-x) from money", Map.of("money", money))
                    .untilRead(0.1);
            check(2, sums.exact(), seed -> sums.seed(seed).run());

            assertThat(values(engine.sql("select stddev(x), corr(x, x + 1) from money", Map.of("money", money))
                            .seed(1)
                            .untilRead(0.1)
                            .run()))
                    .allSatisfy(spread ->
                            assertThat(spread.whyNoInterval()).get().asString().contains("extreme rows"));
        }
    }

    @Test
    void aGroupThatHasItsRowsByLuckIsStillCovered() {
        try (JoinEngine engine = Tables.engine().threads(2).build()) {
            Query counts = engine.sql("select k % 300, count(*) from facts group by 1", Map.of("facts", SCATTERED))
                    .untilRead(0.1);
            List<Estimate> shown = LongStream.range(0, SEEDS / 2)
                    .mapToObj(seed -> values(counts.seed(seed).run()))
                    .flatMap(List::stream)
                    .filter(count -> count.low().isPresent())
                    .toList();

            assertThat(shown).hasSizeGreaterThan(50);
            assertThat(shown.stream()
                            .filter(count -> holds(count, ROWS / 300.0))
                            .count())
                    .isGreaterThan(shown.size() * 85L / 100);
        }
    }

    @Test
    void anytimeIntervalsHoldThroughoutARunAndOthersDoNot() {
        try (JoinEngine engine = Tables.engine().threads(2).build()) {
            Join join = engine.join(SORTED, DIMENSION).on("k");
            double truth =
                    values(join.aggregate("avg(x)").exact()).getFirst().low().orElseThrow();
            Predicate<Snapshot> holds =
                    snapshot -> snapshot.isExact() || holds(values(snapshot).getFirst(), truth);
            double anytime = 0;
            double momentary = 0;
            for (int seed = 0; seed < SEEDS; seed++) {
                List<Snapshot> run = new ArrayList<>();
                join.seed(seed).aggregate("avg(x)").anytime().run(run::add);
                anytime += run.stream().allMatch(holds) ? 1 : 0;
                momentary +=
                        run.stream().map(snapshot -> snapshot.asAnytime(false)).allMatch(holds) ? 1 : 0;
            }
            assertThat(anytime / SEEDS).isGreaterThanOrEqualTo(0.94);
            assertThat(momentary / SEEDS).isLessThan(0.85);
        }
    }

    private static boolean holds(Estimate estimate, double truth) {
        return estimate.low().orElseThrow() <= truth && truth <= estimate.high().orElseThrow();
    }

    private static void check(
            Tuning tuning, double maxWidth, Function<JoinEngine, Join> inputs, Function<Join, Aggregation> question) {
        try (JoinEngine engine = Tables.engine().threads(2).tuning(tuning).build()) {
            Join join = inputs.apply(engine).on("k");
            check(
                    maxWidth,
                    question.apply(join).exact(),
                    seed -> question.apply(join.seed(seed)).run());
        }
    }

    /** So few runs can show only a gross fault, so the bars are three standard errors below the promise. */
    private static void check(double maxWidth, Snapshot answer, LongFunction<Snapshot> estimateBySeed) {
        List<Estimate> exact = values(answer);
        List<List<Estimate>> runs = LongStream.range(0, SEEDS)
                .mapToObj(estimateBySeed)
                .map(CoverageTest::values)
                .toList();
        for (int index = 0; index < exact.size(); index++) {
            double truth = exact.get(index).low().orElseThrow();
            double covered = 0;
            double width = 0;
            double squares = 0;
            for (List<Estimate> run : runs) {
                Estimate estimate = run.get(index);
                covered += holds(estimate, truth) ? 1 : 0;
                width += estimate.high().orElseThrow() - estimate.low().orElseThrow();
                squares += Math.pow((Double) estimate.value() - truth, 2);
            }
            assertThat(covered / SEEDS)
                    .as("coverage of value " + index)
                    .isGreaterThan(0.95 - 3 * Math.sqrt(0.95 * 0.05 / SEEDS));
            assertThat(width / SEEDS / (2 * 1.96 * Math.sqrt(squares / SEEDS)))
                    .as("width of value " + index)
                    .isLessThan(maxWidth);
        }
    }

    private static List<Estimate> values(Snapshot snapshot) {
        return snapshot.groups().stream()
                .flatMap(group -> group.values().stream())
                .toList();
    }
}
