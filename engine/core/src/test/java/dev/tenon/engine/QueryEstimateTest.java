package dev.tenon.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.Source;
import dev.tenon.memory.Table;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class QueryEstimateTest {
    private static final int ROWS = 1 << 17;

    /** Each block of 16 rows has four of each {@code k % 4}, so an estimate of their count has no error. */
    private static final Table FACTS = Tables.numbered(ROWS, row -> row % 4096);

    private static final Table KEYS = Tables.numbered(4096, row -> row);
    private static final Table EVEN = Tables.numbered(2048, row -> 2 * row);
    private static final Map<String, Table> TABLES = Map.of("facts", FACTS, "keys", KEYS, "even", EVEN);

    private final JoinEngine engine =
            Tables.engine().threads(3).memoryLimit(1L << 30).build();

    @AfterEach
    void leavesNothingBehind() {
        try (engine) {
            assertThat(engine.memoryInUse()).isZero();
        }
    }

    private Query sql(String text) {
        return engine.sql(text, TABLES).seed(1);
    }

    private static Estimate first(Snapshot snapshot) {
        return snapshot.groups().getFirst().values().getFirst();
    }

    /** A snapshot that was taken while rows were still on their way would fall short. */
    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            1;    facts
            0.5;  facts join keys a using (k) join even b on a.v = b.k
            0.5;  even b, keys a, facts where facts.k = a.k and a.v = b.k
            0.25; facts join keys a using (k) join even b using (k) where a.v % 4 = 0
            1;    facts left join even using (k)
            1;    even right join facts using (k)
            0.5;  facts semi join even using (k)
            0.5;  facts anti join even using (k)
            0.5;  facts where k not in (select k from even)
            1;    facts where k <= (select max(k) from keys)
            1;    facts asof join even on facts.k >= even.k
            1;    facts join even on facts.k between even.k and even.k + 1
            0.5;  (select k + 0 as key from facts order by v) f join even on key = k
            1;    facts join facts other using (v)
            """)
    void everySnapshotRestsOnAWholeSample(double share, String from) {
        for (long operatorBytes : new long[] {Long.MAX_VALUE, 30_000}) {
            List<Snapshot> seen = new ArrayList<>();
            try (JoinEngine own = Tables.engine()
                    .threads(3)
                    .tuning(Tables.tuning(0, operatorBytes))
                    .build()) {
                own.sql("select count(*) from " + from, TABLES).run(seen::add);
                assertThat(own.memoryInUse()).isZero();
            }

            assertThat(seen).hasSizeGreaterThan(operatorBytes == Long.MAX_VALUE ? 15 : 1);
            assertThat(seen).filteredOn(Snapshot::isExact).containsExactly(seen.getLast());
            assertThat(seen).allSatisfy(snapshot -> {
                assertThat(snapshot.whyNoEstimates()).isEmpty();
                assertThat(((Number) first(snapshot).value()).doubleValue()).isCloseTo(share * ROWS, within(1e-6));
            });
        }
    }

    @Test
    void aSpillingPlanStopsAtItsShare() {
        try (JoinEngine small = Tables.engine().tuning(Tables.tuning(0, 30_000)).build()) {
            JoinMonitor monitor = new JoinMonitor();
            Snapshot last = small.sql("select avg(facts.v) from facts left join keys using (k)", TABLES)
                    .monitor(monitor)
                    .seed(1)
                    .confidence(0.999)
                    .untilRead(0.1)
                    .run();

            assertThat(monitor.statistics().orElseThrow().spillBytesWritten()).isPositive();
            assertThat(last.inputs().getFirst().shareRead()).isBetween(0.1, 0.105);
            assertThat(ROWS / 2.0)
                    .isBetween(
                            first(last).low().orElseThrow(), first(last).high().orElseThrow());
        }
    }

    @Test
    void estimatesAreListedAsTheExactGroupsAre() {
        Query query = sql("""
                select sum(facts.v * (k % 8)) / count(*) as mean, 'g' || k % 8 as name, max(k), 7 as seven
                from facts join keys using (k) group by k % 8 having avg(k % 8) > 0.5 order by mean desc limit 2 offset 1""");

        Snapshot early = query.untilRead(0.5).run();
        Snapshot exact = query.run();

        assertThat(early.keyNames()).containsExactly("name", "seven");
        assertThat(early.valueNames()).containsExactly("mean", "max(k)");
        assertThat(early.inputs()).extracting(Snapshot.Input::shareRead).containsExactly(0.5, 1.0);
        for (Snapshot snapshot : List.of(early, exact, query.exact())) {
            assertThat(snapshot.groups())
                    .extracting(Snapshot.Group::key)
                    .containsExactly(List.of("g6", 7L), List.of("g5", 7L));
        }
        assertThat((Double) first(exact).value()).isEqualTo(6.0 * (ROWS / 2 + 2));
        assertThat((Double) first(early).value()).isCloseTo(3.0 * ROWS, within(0.05 * ROWS));
        assertThat(early.groups().getFirst().values().getLast().whyNoInterval())
                .get()
                .asString()
                .contains("extremes");
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            count(*) from facts full join keys using (k);                        full join has no match
            count(*) from (select * from facts limit 9) f;                       with a limit
            count(distinct k) from facts;                                        distinct values
            avg(n) from (select count(*) as n from facts group by k) counts;     aggregated by a subquery
            count(*) / sum(v - 65535.5) from facts;                              divisor may be near zero
            sum(v) % 7 from facts;                                               only arithmetic
            case when avg(v) > 65535.5 then 1 else 0 end from facts;             may still go either way
            sum(v) - max(v) from facts;                                          extremes
            """)
    void saysWhyThereIsNoInterval(String select, String reason) {
        JoinMonitor monitor = new JoinMonitor();
        Query query = sql("select " + select).monitor(monitor);
        if (select.contains("(*) from") || select.contains("distinct") || select.contains("avg(n)")) {
            monitor.stop();
        }

        Estimate value = first(query.untilRead(0.1).run());

        assertThat(value.low()).isEmpty();
        assertThat(value.whyNoInterval()).get().asString().contains(reason);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "k from facts",
                "distinct k from facts",
                "k from facts group by k",
                "sum(v) / (select 2 * max(k) from keys) from facts"
            })
    void refusesAQueryThatSelectsNoAggregate(String select) {
        assertThatThrownBy(sql("select " + select)::run)
                .isInstanceOf(InvalidJoinException.class)
                .hasMessageContaining("nothing to estimate");
    }

    @Test
    void nestedJoinsAreEstimatedAndTellWhichSideIsSampled() {
        Snapshot last = engine.join(EVEN, engine.join(FACTS, KEYS).on("k").select("k"))
                .on("k")
                .aggregate("count(*)")
                .untilError(0.01)
                .run();

        assertThat(first(last).value()).isEqualTo(ROWS / 2.0);
        assertThat(last.leftShareRead()).isOne();
        assertThat(last.rightShareRead()).isLessThan(0.1);
    }

    @Test
    void aStreamInRandomOrderIsSampledThroughSeveralJoins() {
        SplittableRandom random = new SplittableRandom(1);
        Source shuffled = Tables.stream(KEYS.schema(), () -> Tables.numbered(100, _ -> random.nextInt(4096)));

        Estimate mean = first(engine.sql(
                        "select avg(b.v) from stream join keys a using (k) join even b using (k)",
                        Map.of("stream", shuffled, "keys", KEYS, "even", EVEN))
                .randomOrder(-1)
                .confidence(0.9999)
                .untilError(0.05)
                .run());

        assertThat(1023.5).isBetween(mean.low().orElseThrow(), mean.high().orElseThrow());
    }

    @Test
    void theTimeLimitAlsoHoldsWhileTheOtherInputsAreRead() {
        Snapshot last = sql("""
                select count(*) from facts join keys using (k)
                join (select a.k from facts a, facts b, keys c where a.v + b.v + c.v < 0 group by 1) never using (k)""").untilTime(Duration.ofMillis(50)).run();

        assertThat(last.whyNoEstimates()).get().asString().contains("before the first estimate");
    }

    @Test
    void aSnapshotHoldsAsManyGroupsAsWereAskedFor() {
        Query counts = sql("select k, count(*) from facts group by k").untilRead(0.5);

        assertThat(counts.run().groups()).hasSize(1000);
        assertThat(counts.maxGroups(5000).run().groups()).hasSize(4096);
        assertThat(counts.run().filter(_ -> false).atConfidence(0.9).groups()).isEmpty();
        assertThatThrownBy(() -> counts.maxGroups(0)).hasMessageContaining("at least one group");
    }

    @Test
    void canBeCancelledOrFailedByItsListener() {
        JoinMonitor monitor = new JoinMonitor();
        Query query = sql("select count(*) from facts join keys using (k) join even using (k)");
        IllegalStateException broken = new IllegalStateException();

        assertThatThrownBy(() -> query.monitor(monitor).run(_ -> monitor.cancel()))
                .isInstanceOf(CancellationException.class);
        assertThatThrownBy(() -> query.run(_ -> {
                    throw broken;
                }))
                .isSameAs(broken);
    }
}
