package dev.tenon.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.tenon.accelerator.internal.Accelerator;
import dev.tenon.memory.MachineProfile;
import dev.tenon.memory.Source;
import dev.tenon.memory.Table;
import dev.tenon.memory.internal.text.Spelling;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class PlannerTest {
    private static final MachineProfile MACHINE =
            MachineProfile.detect().withCacheBytes(4 << 10, 64 << 10, 256 << 10).withTlbReachBytes(4 << 20);
    private static final Table SMALL = Tables.numbered(1000, row -> row);
    private static final Table BUILD = Tables.numbered(200_000, row -> row * 7);
    private static final Table PROBE = Tables.numbered(400_000, row -> row % 200_000 * 7);

    private static final Algorithm PARTITIONED =
            Accelerator.isAvailable() ? Algorithm.PRIVATE_PARTITIONS : Algorithm.RADIX;

    private static JoinEngine engine(MachineProfile machine) {
        return Tables.engine().threads(2).memoryLimit(1L << 30).machine(machine).build();
    }

    private static JoinPlan plan(Source left, Source right) {
        try (JoinEngine engine = engine(MACHINE)) {
            return engine.join(left, right).on("k").explain();
        }
    }

    private static JoinStatistics run(MachineProfile machine, Algorithm algorithm) {
        try (JoinEngine engine = engine(machine)) {
            JoinMonitor monitor = new JoinMonitor();
            assertThat(engine.join(PROBE, BUILD)
                            .on("k")
                            .algorithm(algorithm)
                            .bitFilters(false)
                            .monitor(monitor)
                            .count())
                    .isEqualTo(400_000);
            return monitor.statistics().orElseThrow();
        }
    }

    @Test
    void buildsOnTheSmallerSideAndOnOneOfKnownSize() {
        assertThat(plan(SMALL, BUILD).buildsLeft()).isTrue();
        assertThat(plan(BUILD, SMALL).buildsLeft()).isFalse();
        assertThat(plan(BUILD, Tables.endless(SMALL)).buildsLeft()).isTrue();
    }

    @Test
    void partitionsOnlyWhatOutgrowsTheCache() {
        assertThat(plan(PROBE, SMALL).algorithm()).isEqualTo(Algorithm.SHARED_TABLE);
        assertThat(plan(PROBE, BUILD).algorithm()).isEqualTo(PARTITIONED);
        assertThat(plan(PROBE, BUILD).toString())
                .contains(
                        Spelling.of(PARTITIONED),
                        Accelerator.describe(),
                        "partitions",
                        "would miss the cache",
                        "bucketed");
    }

    @Test
    void sharesOneTableWhenASampleShowsSkew() {
        JoinPlan plan = plan(Tables.numbered(400_000, row -> row % 10 == 0 ? row : row % 13), BUILD);
        assertThat(plan.algorithm()).isEqualTo(Algorithm.SHARED_TABLE);
        assertThat(plan.toString()).contains("a sample shows");
    }

    @Test
    void sharesOneTableForDenseKeysAndForWideRows() {
        assertThat(plan(PROBE, Tables.numbered(200_000, row -> row)).toString())
                .contains("shared-table", "plain array");
        try (JoinEngine engine = engine(MACHINE.withMissCost(1.65))) {
            Join join = engine.join(PROBE, BUILD);
            assertThat(join.on("k").select("k").explain().algorithm()).isEqualTo(PARTITIONED);
            assertThat(join.on("k", "v").explain().toString()).contains("shared-table", "too wide");
        }
    }

    @Test
    void theCostOfAMissDecidesBetweenATableAndPartitions() {
        try (JoinEngine cheap = engine(MACHINE.withMissCost(1));
                JoinEngine dear = engine(MACHINE.withMissCost(20))) {
            assertThat(cheap.join(PROBE, BUILD).on("k").explain().algorithm()).isEqualTo(Algorithm.SHARED_TABLE);
            assertThat(dear.join(PROBE, BUILD).on("k", "v").explain().algorithm())
                    .isEqualTo(PARTITIONED);
        }
    }

    @Test
    void aScalarSubqueryOverAJoinNeedsNoSortedIndex() {
        try (JoinEngine engine = engine(MACHINE)) {
            JoinMonitor monitor = new JoinMonitor();
            String sql = "select k from t where k > (select avg(a.k) from t a join t b on a.k = b.k)";
            assertThat(engine.sql(sql, Map.of("t", SMALL)).monitor(monitor).count())
                    .isEqualTo(500);
            assertThat(monitor.statistics().orElseThrow().plan().algorithm()).isEqualTo(Algorithm.SHARED_TABLE);
        }
    }

    @Test
    void wideRowsWithUniqueKeysAreCopiedIntoTheTable() {
        assumeTrue(Accelerator.isAvailable(), Accelerator.describe());
        try (JoinEngine engine = engine(MACHINE.withMissCost(2))) {
            JoinMonitor monitor = new JoinMonitor();
            assertThat(engine.join(PROBE, BUILD).on("k", "v").monitor(monitor).count())
                    .isEqualTo(200_000);
            assertThat(monitor.statistics().orElseThrow().counters())
                    .containsEntry("row_tables_built", 1L)
                    .containsEntry("tables_built", 0L);
        }
    }

    @Test
    void takesTheRadixBitsThatAreAskedFor() {
        try (JoinEngine engine = engine(MACHINE)) {
            Join join = engine.join(PROBE, BUILD).on("k");
            assertThat(join.radixBits(3, 2).explain())
                    .returns(5, JoinPlan::radixBits)
                    .returns(2, JoinPlan::passes);
            assertThat(join.radixBits(3, 2).count()).isEqualTo(400_000);
            for (int[] bits : new int[][] {{}, {0}, {15}, {14, 7}}) {
                assertThatThrownBy(() -> join.radixBits(bits)).hasMessageContaining("1 to 14 bits");
            }
        }
    }

    @Test
    void aSmallJoinStaysOnTheCallingThread() {
        assertThat(plan(SMALL, SMALL).workers()).isOne();
        assertThat(plan(SMALL, BUILD).workers()).isEqualTo(2);
    }

    @Test
    void eachAlgorithmRunsItsOwnPhases() {
        JoinStatistics table = run(MACHINE, Algorithm.SHARED_TABLE);
        assertThat(joinPhases(table))
                .containsExactly("store build", "measure keys", "clear table", "build table", "probe");
        assertThat(table.counters()).containsEntry("tables_built", 1L).containsEntry("latches_taken", 0L);

        JoinStatistics shared = run(MACHINE, Algorithm.SHARED_PARTITIONS);
        assertThat(joinPhases(shared))
                .containsExactly("latched partition build", "latched partition probe", "join partitions");
        assertThat(shared.counters()).containsEntry("latches_taken", 600_000L).containsEntry("histograms", 0L);

        JoinStatistics own = run(MACHINE, Algorithm.PRIVATE_PARTITIONS);
        assertThat(joinPhases(own))
                .containsExactly(
                        "private partition build",
                        "consolidate build",
                        "private partition probe",
                        "consolidate probe",
                        "join partitions");
        assertThat(own.counters().get("lists_consolidated"))
                .isGreaterThanOrEqualTo(2L << own.plan().radixBits());

        JoinStatistics radix = run(MACHINE, Algorithm.RADIX);
        assertThat(joinPhases(radix)).containsExactly("radix pass 1 build", "radix pass 1 probe", "join partitions");
        assertThat(radix.counters().get("histograms")).isPositive();
        assertThat(radix.counters().get("tables_built"))
                .isGreaterThanOrEqualTo(1L << radix.plan().radixBits());
    }

    @Test
    void aSmallerCacheOrTlbChangesFanOutAndPasses() {
        JoinPlan roomy = run(MACHINE, Algorithm.RADIX).plan();
        assertThat(roomy.passes()).isOne();
        for (MachineProfile smaller :
                List.of(MACHINE.withCacheBytes(1 << 10, 8 << 10, 256 << 10), MACHINE.withTlbReachBytes(16 << 10))) {
            JoinStatistics cramped = run(smaller, Algorithm.RADIX);
            assertThat(cramped.plan().radixBits()).isGreaterThan(roomy.radixBits());
            assertThat(cramped.plan().passes()).isGreaterThan(1);
            assertThat(cramped.phases())
                    .containsKey("radix pass " + cramped.plan().passes() + " probe");
        }
    }

    /** The first worker to emit a row waits for the other, which can get rows only by stealing from the same partition. */
    @ParameterizedTest
    @EnumSource(names = {"SHARED_PARTITIONS", "PRIVATE_PARTITIONS", "RADIX"})
    void workersShareASkewedPartition(Algorithm algorithm) {
        try (JoinEngine engine = engine(MACHINE)) {
            CountDownLatch both = new CountDownLatch(2);
            JoinMonitor monitor = new JoinMonitor();
            engine.join(Tables.numbered(400_000, _ -> 7), SMALL)
                    .on("k")
                    .algorithm(algorithm)
                    .monitor(monitor)
                    .forEachPair(() -> (_, _, _) -> {
                        both.countDown();
                        assertThatCode(() -> assertThat(both.await(1, TimeUnit.MINUTES))
                                        .isTrue())
                                .doesNotThrowAnyException();
                    });
            assertThat(monitor.statistics().orElseThrow().counters())
                    .containsEntry("partitions_stolen", 1L)
                    .containsEntry("rows_out", 400_000L);
        }
    }

    /** Returns the phases before those that add up the count. */
    private static List<String> joinPhases(JoinStatistics run) {
        return run.phases().keySet().stream()
                .takeWhile(name -> !name.endsWith(" groups"))
                .toList();
    }
}
