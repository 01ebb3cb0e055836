package dev.tenon.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tenon.memory.BatchSource;
import dev.tenon.memory.Column;
import dev.tenon.memory.Table;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongFunction;
import java.util.function.LongUnaryOperator;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the property test cannot show with its few rows: that the work stays in proportion, and that it can be stopped. */
class RangeJoinTest {
    private static final int ROWS = 200_000;

    /** Comparing all pairs of these would take minutes, and with them the test's time limit. */
    @ParameterizedTest
    @ValueSource(longs = {8 << 20, 1 << 30})
    void oneKeyWithAllRowsIsSearched(long limit) {
        Table points = Tables.table("k", longs(_ -> 7), "x", longs(row -> row * 7919 % ROWS * 10 + 5));
        // Every 50,000th interval reaches to the end.
        Table intervals = Tables.table(
                "k",
                longs(_ -> 7),
                "lo",
                longs(row -> row * 10),
                "hi",
                longs(row -> row % 50_000 == 0 ? Long.MAX_VALUE : row * 10 + 9));
        try (JoinEngine engine = Tables.engine().memoryLimit(limit).build()) {
            Join keyed = engine.join(points, intervals).on("k");
            assertThat(keyed.condition("x between lo and hi").count())
                    .isEqualTo(ROWS + 200_000 + 150_000 + 100_000 + 50_000 - 4);
            assertThat(keyed.condition("abs(x - lo) <= 5").count()).isEqualTo(2 * ROWS - 1);
            assertThat(keyed.condition("x < lo").type(JoinType.SEMI).count()).isEqualTo(ROWS - 1);
            assertThat(keyed.asOf("x=lo").where("x - lo = 5").count()).isEqualTo(ROWS);
            assertThat(keyed.match(Match.LAST).where("lo = " + (ROWS - 1) * 10).count())
                    .isEqualTo(ROWS);
            assertThat(keyed.condition("lo > x")
                            .match(Match.FIRST)
                            .where("lo - x = 5")
                            .count())
                    .isEqualTo(ROWS - 1);
            assertThat(engine.join(points, intervals)
                            .condition("x = lo + 5 or x = hi - 14")
                            .count())
                    .isEqualTo(2 * ROWS - 4);
        }
    }

    /** Each point lies after all of the nested intervals but the outermost. */
    @Test
    void nestedIntervalsAreNotClimbedOneByOne() {
        Table points = Tables.table("x", longs(_ -> ROWS));
        Table intervals = Tables.table("lo", longs(row -> -row - 1), "hi", longs(row -> row + 1));
        try (JoinEngine engine = Tables.engine().build()) {
            assertThat(engine.join(points, intervals)
                            .condition("x between lo and hi")
                            .count())
                    .isEqualTo(ROWS);
        }
    }

    /** Enough rows in the order of their times for the last matches of the keys to be used, also where one then fails a check. */
    @ParameterizedTest
    @CsvSource({"true, 0", "left.t % 1000 <> 999 or right.t % 2 = 1, 1"})
    void anAsOfJoinOfRowsInOrderFindsTheSameRows(String condition, int someFail) {
        int keys = 1001;
        Table trades = Tables.table("k", longs(row -> row % keys), "t", longs(row -> row));
        Table quotes = Tables.table("k", longs(row -> row % keys), "t", longs(row -> row / keys * 10_001 + row % keys));
        long expected = 0;
        for (long t = 0; t < ROWS; t++) {
            long quoted = (t - t % keys) / 10_001 * 10_001 + t % keys;
            quoted -= someFail == 1 && t % 1000 == 999 && quoted % 2 == 0 ? 10_001 : 0;
            expected += Math.max(quoted, 0);
        }
        try (JoinEngine engine = Tables.engine().build()) {
            assertThat(engine.join(trades, quotes)
                            .on("k")
                            .asOf("t")
                            .condition(condition)
                            .totals("sum(right.t)")
                            .getFirst()
                            .longValue())
                    .isEqualTo(expected);
        }
    }

    @ParameterizedTest
    @CsvSource({"1, FIRST", "3, FIRST", "3, LAST"})
    void aLookupOfOneNumberKeepsTheRightOne(int repeats, Match match) {
        int keys = 1000;
        Table lookup = Tables.numbered(repeats * keys, row -> row % keys << 40);
        try (JoinEngine engine = Tables.engine().build()) {
            Join join = engine.join(Tables.numbered(2 * keys, row -> row << 40), lookup)
                    .on("k")
                    .type(JoinType.LEFT)
                    .match(match)
                    .keepOrder()
                    .select("right.k", "right.v");
            long skipped = match == Match.LAST ? (repeats - 1L) * keys : 0;
            assertThat(Tables.rows(join))
                    .isEqualTo(LongStream.range(0, 2L * keys)
                            .mapToObj(row -> row < keys ? (row << 40) + "|" + (row + skipped) : "null|null")
                            .toList());
        }
    }

    @Test
    void keysThatSeldomRepeatAreHashed() {
        try (JoinEngine engine = Tables.engine().build()) {
            LongFunction<Algorithm> chosen = keys -> engine.join(
                            Tables.numbered(ROWS, row -> row * 31 % keys), Tables.numbered(ROWS, row -> row % keys))
                    .on("k")
                    .condition("left.v < right.v")
                    .explain()
                    .algorithm();
            assertThat(chosen.apply(ROWS)).isNotEqualTo(Algorithm.SORTED_INDEX);
            assertThat(chosen.apply(500)).isEqualTo(Algorithm.SORTED_INDEX);
        }
    }

    @Test
    void aNestedLoopThatGivesNoRowIsParallelAndCanBeCancelled() {
        try (JoinEngine engine = Tables.engine().threads(2).build()) {
            Table few = Tables.numbered(20_000, row -> row);
            assertThat(engine.join(few, few).cross().explain().workers()).isEqualTo(2);

            Table many = Tables.numbered(ROWS, row -> row);
            JoinMonitor monitor = new JoinMonitor();
            Join never =
                    engine.join(many, many).condition("left.v + right.v < 0").monitor(monitor);
            assertThat(never.advice())
                    .singleElement()
                    .extracting(Advice::message)
                    .asString()
                    .contains("40,000,000,000 pairs");

            CompletableFuture.delayedExecutor(200, TimeUnit.MILLISECONDS).execute(monitor::cancel);
            assertThatThrownBy(never::count).isInstanceOf(CancellationException.class);
            assertThat(engine.memoryInUse()).isZero();
        }
    }

    @Test
    void anOrderIsKeptThroughALoadedTableAndAnotherJoin() {
        try (JoinEngine engine = Tables.engine().threads(3).build();
                Table loaded = engine.load(Tables.numbered(ROWS, row -> row % 1000))) {
            Table lookup = Tables.numbered(1000, row -> row);
            Join inner =
                    engine.join(loaded, lookup).on("k").select("k", "left.v").keepOrder();
            try (Table result = engine.join(inner, lookup)
                    .on("k")
                    .select("left.v")
                    .keepOrder()
                    .toTable()) {
                assertThat(LongStream.range(0, result.rowCount())
                                .map(row -> result.getLong(0, row))
                                .toArray())
                        .isEqualTo(LongStream.range(0, ROWS).toArray());
            }
        }
    }

    @Test
    void aLimitEndsAnEndlessStreamInOrder() {
        try (JoinEngine engine = Tables.engine().threads(2).build()) {
            Table three = Tables.numbered(3, row -> row);
            assertThat(Tables.rows(engine.join(Tables.endless(three), three)
                            .on("k")
                            .select("k")
                            .keepOrder()
                            .limit(5)))
                    .containsExactly("0", "1", "2", "0", "1");
        }
    }

    @Test
    void aStreamThatStallsHoldsBackNoRowInOrder() {
        Table three = Tables.numbered(3, row -> row);
        CountDownLatch end = new CountDownLatch(1);
        AtomicInteger batches = new AtomicInteger();
        BatchSource stalling = Tables.stream(three.schema(), () -> {
            while (batches.incrementAndGet() > 20
                    && end.getCount() > 0
                    && !Thread.currentThread().isInterrupted()) {
                LockSupport.parkNanos(1_000_000);
            }
            return end.getCount() > 0 ? three : null;
        });
        try (JoinEngine engine = Tables.engine().threads(3).build()) {
            assertThat(Tables.rows(engine.join(stalling, three)
                            .on("k")
                            .goal(Goal.FIRST_ROWS)
                            .keepOrder()
                            .limit(60)))
                    .hasSize(60);
        } finally {
            end.countDown();
        }
    }

    private static Column longs(LongUnaryOperator value) {
        return Column.ofLongs(LongStream.range(0, ROWS).map(value).toArray());
    }
}
