package dev.tenon.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.tenon.memory.Column;
import dev.tenon.memory.DataType;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.Source;
import dev.tenon.memory.Table;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class AggregationTest {
    private static final Table FACTS = Tables.numbered(200_000, row -> row % 1000);
    private static final Table KEYS = Tables.numbered(900, row -> row);

    private final JoinEngine engine =
            Tables.engine().threads(2).memoryLimit(1L << 30).build();
    private final JoinMonitor monitor = new JoinMonitor();
    private final Join join = engine.join(FACTS, KEYS).on("k").seed(1).monitor(monitor);

    @AfterEach
    void leavesNothingBehind() {
        try (engine) {
            assertThat(engine.memoryInUse()).isZero();
        }
    }

    private static Estimate first(Snapshot snapshot) {
        return snapshot.groups().getFirst().values().getFirst();
    }

    private static double width(Snapshot snapshot) {
        return first(snapshot).high().orElseThrow() - first(snapshot).low().orElseThrow();
    }

    private List<Object> exact(Column values, String... aggregates) {
        Table left = Tables.table("k", Column.ofLongs(new long[(int) values.rowCount()]), "x", values);
        return engine
                .join(left, Tables.keys(DataType.INT64, 0))
                .on("k")
                .aggregate(aggregates)
                .run()
                .groups()
                .getFirst()
                .values()
                .stream()
                .map(Estimate::value)
                .toList();
    }

    @Test
    void snapshotsNarrowAndEndInTheExactAnswer() {
        List<Snapshot> seen = new ArrayList<>();
        Snapshot last = join.aggregate("sum(left.v)").run(seen::add);

        assertThat(seen).hasSizeGreaterThan(10).last().isSameAs(last);
        assertThat(seen.subList(0, seen.size() - 1)).noneMatch(Snapshot::isLast).noneMatch(Snapshot::isExact);
        assertThat(seen.stream().map(Snapshot::leftShareRead).toList()).isSorted();
        assertThat(width(seen.get(seen.size() - 2))).isLessThan(width(seen.get(2)) / 5);
        assertThat(last.isExact() && last.isLast()).isTrue();
        assertThat(first(last).value()).isEqualTo(join.totals("sum(left.v)").getFirst());
    }

    @Test
    void stopsAtAShareReadAndRepeatsWithItsSeed() {
        Snapshot last = join.aggregate("avg(left.v)").untilRead(0.1).run();

        assertThat(last.isLast() && !last.isExact()).isTrue();
        assertThat(last.leftShareRead()).isBetween(0.1, 0.105);
        assertThat(last.rightShareRead()).isOne();
        assertThat(monitor.statistics().orElseThrow().counters().get("left_rows"))
                .isBetween(19_000L, 22_000L);
        assertThat(first(join.aggregate("avg(left.v)").untilRead(0.1).run())).isEqualTo(first(last));
        assertThat(width(last.atConfidence(0.99))).isGreaterThan(1.3 * width(last));
    }

    @Test
    void estimatesAJoinsSizeWithoutRunningItAll() {
        Estimate size = join.estimateCount(0.05);

        assertThat(180_000.0).isBetween(size.low().orElseThrow(), size.high().orElseThrow());
        assertThat(size.high().orElseThrow() / (Double) size.value()).isLessThanOrEqualTo(1.05);
        assertThat(monitor.progress()).isLessThan(0.2);
    }

    @Test
    void stopsByHandWithTheLatestEstimate() {
        List<Snapshot> seen = new ArrayList<>();
        Snapshot last = join.aggregate("avg(left.v)").run(snapshot -> {
            if (seen.add(snapshot) && seen.size() == 5) {
                monitor.stop();
            }
        });

        assertThat(seen).hasSize(6);
        assertThat(last.isLast() && !last.isExact()).isTrue();
        assertThat(first(last)).isEqualTo(first(seen.get(4)));
    }

    @Test
    void aPausedRunReadsNothingAndItsClockStands() {
        monitor.pause();
        CompletableFuture.delayedExecutor(200, TimeUnit.MILLISECONDS).execute(monitor::stop);
        long startNs = System.nanoTime();

        Snapshot last =
                join.aggregate("count(*)").untilTime(Duration.ofMillis(30)).run();

        assertThat(last.elapsed())
                .isLessThan(Duration.ofNanos(System.nanoTime() - startNs).dividedBy(10));

        assertThat(last.whyNoEstimates()).get().asString().contains("before the first estimate");
        assertThat(first(last).value()).isEqualTo(0L);
        JoinMonitor resumed = new JoinMonitor();
        resumed.pause();
        CompletableFuture.delayedExecutor(50, TimeUnit.MILLISECONDS).execute(resumed::resume);
        assertThat(join.monitor(resumed).aggregate("count(*)").run().isExact()).isTrue();
    }

    @Test
    void aStreamGivesRunningTotalsAndSaysWhy() {
        Snapshot last = engine.join(Tables.endless(KEYS), KEYS)
                .on("k")
                .monitor(monitor)
                .aggregate("count(*)")
                .run(snapshot -> {
                    if (snapshot.groups().getFirst().rows() > 0) {
                        monitor.stop();
                    }
                });

        assertThat(last.whyNoEstimates()).get().asString().contains("largest input", "its own order");
        assertThat(first(last).low()).isEmpty();
        assertThat((Long) first(last).value()).isPositive();
    }

    @Test
    void aStreamInRandomOrderIsEstimatedOnItsCallersWord() {
        SplittableRandom random = new SplittableRandom(1);
        Source shuffled = Tables.stream(KEYS.schema(), () -> Tables.numbered(100, _ -> random.nextInt(1000)));
        Aggregation mean = engine.join(shuffled, KEYS)
                .on("k")
                .aggregate("avg(right.v)", "count(*)")
                .confidence(0.999);

        Snapshot unsized = mean.randomOrder(-1).untilError(0.02).run();
        assertThat(449.5)
                .isBetween(
                        first(unsized).low().orElseThrow(),
                        first(unsized).high().orElseThrow());
        assertThat(unsized.groups().getFirst().values().getLast().whyNoInterval())
                .get()
                .asString()
                .contains("size is unknown");

        Estimate count = mean.randomOrder(1_000_000)
                .untilRead(0.01)
                .run()
                .groups()
                .getFirst()
                .values()
                .getLast();
        assertThat(900_000.0).isBetween(count.low().orElseThrow(), count.high().orElseThrow());
    }

    @Test
    void claimsNoIntervalWhereNoneIsValid() {
        Snapshot sampled = join.where("left.v < 100 or left.k = 5")
                .aggregate("max(left.v)", "avg(left.v)")
                .groupBy("right.v")
                .untilRead(0.1)
                .run();

        assertThat(first(sampled).whyNoInterval()).get().asString().contains("extremes");
        assertThat(sampled.groups())
                .allSatisfy(group ->
                        assertThat(group.values().getLast().whyNoInterval()).contains("too little data so far"));
        monitor.stop();
        assertThat(join.type(JoinType.FULL).aggregate("count(*)").run().whyNoEstimates())
                .get()
                .asString()
                .contains("full join has no match");
    }

    @Test
    void readsOnTheSideThatNarrowsTheInterval() {
        Table constant = Tables.table(
                "k",
                Column.ofLongs(LongStream.range(0, 50_000).map(row -> row % 4).toArray()));
        try (JoinEngine eager = Tables.engine()
                .threads(1)
                .tuning(Tables.tuning(0, Long.MAX_VALUE))
                .build()) {
            for (boolean variesLeft : List.of(true, false)) {
                Table varying = Tables.numbered(variesLeft ? 40_000 : 60_000, row -> row % 4);
                Snapshot last = (variesLeft ? eager.join(varying, constant) : eager.join(constant, varying))
                        .on("k")
                        .seed(1)
                        .aggregate("avg(v)")
                        .untilError(0.03)
                        .run();

                assertThat(Math.pow(last.leftShareRead() / last.rightShareRead(), variesLeft ? 1 : -1))
                        .isGreaterThan(4);
            }
        }
    }

    @Test
    void aRippleJoinGivesWayToATableWithoutAStepBack() {
        Table other = Tables.numbered(100_000, row -> row);
        try (JoinEngine eager =
                Tables.engine().tuning(Tables.tuning(0, Long.MAX_VALUE)).build()) {
            Join both = eager.join(Tables.numbered(200_000, row -> row * 7919 % 100_000), other)
                    .on("k")
                    .seed(1)
                    .monitor(monitor);
            List<Snapshot> seen = new ArrayList<>();
            Snapshot last = both.aggregate("sum(left.v + right.v)").run(seen::add);

            assertThat(seen.getFirst().rightShareRead()).isLessThan(0.1);
            assertThat(monitor.statistics().orElseThrow().plan().algorithm()).isEqualTo(Algorithm.SHARED_TABLE);
            assertThat(seen.stream().map(Snapshot::leftShareRead).toList()).isSorted();
            assertThat(seen).filteredOn(Snapshot::isLast).containsExactly(last);
            assertThat(first(last).value())
                    .isEqualTo(both.totals("sum(left.v + right.v)").getFirst());
        }
    }

    @Test
    void aLargeMeanDoesNotCancelASmallSpread() {
        List<Object> values = exact(
                Column.ofDoubles(IntStream.range(0, 300_000)
                        .mapToDouble(row -> 1e9 + row % 3 - 1)
                        .toArray()),
                "var(x)",
                "corr(x, x)",
                "avg(x)");

        assertThat((Double) values.getFirst()).isCloseTo(200_000.0 / 299_999, within(1e-7));
        assertThat((Double) values.get(1)).isCloseTo(1, within(1e-12));
        assertThat(values.getLast()).isEqualTo(1e9);
    }

    @Test
    void sumsDoNotOverflow() {
        assertThat(exact(Column.ofLongs(Long.MAX_VALUE, Long.MAX_VALUE, Long.MAX_VALUE), "sum(x)"))
                .containsExactly(BigDecimal.valueOf(Long.MAX_VALUE).multiply(BigDecimal.valueOf(3)));
        List<String> cells = new ArrayList<>(Collections.nCopies(100, "9000000000000000000"));
        cells.addAll(List.of("0.000000000000000001", "1e-30", "-2.5", "1e30"));
        cells.addAll(List.copyOf(cells));
        Table text =
                Tables.table("k", Column.ofLongs(new long[cells.size()]), "x", Column.ofValues(DataType.STRING, cells));
        assertThat((BigDecimal)
                        engine.join(text, KEYS).on("k").totals("sum(number(x))").getFirst())
                .isEqualByComparingTo(cells.stream().map(BigDecimal::new).reduce(BigDecimal.ZERO, BigDecimal::add));
    }

    @Test
    void manyGroupsAreExactAndNoEstimateListsThemAll() {
        Aggregation counts = join.aggregate("count(*)").groupBy("left.v");
        Snapshot last = counts.run();
        Snapshot early = counts.untilRead(0.5).run();

        assertThat(last.groups()).hasSize(180_000).allMatch(group -> group.rows() == 1);
        assertThat(last.groups().getLast().key()).containsExactly(199_899L);
        assertThat(early.omitsGroups()).isTrue();
        assertThat(early.groups()).hasSize(1000);
    }

    @Test
    void groupsThatDoNotFitAreSpilled() {
        JoinMonitor monitor = new JoinMonitor();
        Snapshot last;
        try (JoinEngine small = Tables.engine().memoryLimit(16 << 20).build()) {
            last = small.join(FACTS, KEYS)
                    .on("k")
                    .monitor(monitor)
                    .aggregate("var(left.v)", "max(left.v)")
                    .groupBy("left.v")
                    .run();
            assertThat(small.memoryInUse()).isZero();
        }
        assertThat(monitor.statistics().orElseThrow().spillBytesWritten()).isPositive();
        assertThat(last.groups())
                .hasSize(180_000)
                .allMatch(group ->
                        group.key().getFirst().equals(group.values().getLast().value()));
        assertThat(last.groups())
                .extracting(group -> (Long) group.key().getFirst())
                .isSorted();
    }

    @Test
    void aListenerThatThrowsFailsTheRun() {
        IllegalStateException broken = new IllegalStateException();
        for (Source left : List.of(FACTS, Tables.endless(KEYS))) {
            assertThatThrownBy(() -> engine.join(left, KEYS)
                            .on("k")
                            .aggregate("count(*)")
                            .run(_ -> {
                                throw broken;
                            }))
                    .isSameAs(broken);
        }
    }

    @Test
    void wrongCallsNameTheirRemedy() {
        assertThatThrownBy(join.aggregate("median(left.v)")::run)
                .isInstanceOf(InvalidJoinException.class)
                .hasMessageContaining("corr(x, y)");
        assertThatThrownBy(join.aggregate("corr(left.v)")::run).hasMessageContaining("write corr(x, y)");
        assertThatThrownBy(join.aggregate("count(*)").groupBy("w")::exact).hasMessageContaining("no column");
        assertThatThrownBy(() -> join.aggregate("count(*)").confidence(95)).hasMessageContaining("like 0.95");
    }
}
