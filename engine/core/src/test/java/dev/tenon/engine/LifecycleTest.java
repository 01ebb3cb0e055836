package dev.tenon.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.tenon.memory.Batch;
import dev.tenon.memory.Column;
import dev.tenon.memory.DataType;
import dev.tenon.memory.MemoryLimitException;
import dev.tenon.memory.Source;
import dev.tenon.memory.Table;
import dev.tenon.memory.TenonException;
import java.lang.foreign.Arena;
import java.util.Collections;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** However a join ends, it throws the right thing and the budget returns to zero. */
@ParameterizedClass
@EnumSource(Algorithm.class)
class LifecycleTest {
    private static final Table SMALL = Tables.numbered(1000, row -> row);
    private static final Table LARGE = Tables.numbered(100_000, row -> row % 1000);

    @Parameter
    Algorithm algorithm;

    private final JoinEngine engine = Tables.engine()
            .threads(4)
            .memoryLimit(64 << 20)
            .spillLimit(32 << 20)
            .build();

    @AfterEach
    void theBudgetIsBackAtZero() {
        try (engine) {
            assertThat(engine.memoryInUse()).isZero();
        }
    }

    /** Returns a join that emits rows for ever. The two algorithms that write all their input first would emit none. */
    private Join endless(Table batch) {
        assumeTrue(
                algorithm != Algorithm.GRACE && algorithm != Algorithm.SORT_MERGE,
                "it emits nothing before its input ends");
        return join(Tables.endless(batch), SMALL);
    }

    private Join join(Source left, Source right) {
        return engine.join(left, right).on("k").algorithm(algorithm);
    }

    @Test
    void reportsProgressAndStatistics() {
        JoinMonitor monitor = new JoinMonitor();
        assertThat(monitor.progress()).isZero();
        assertThat(monitor.statistics()).isEmpty();
        Queue<Double> seen = new ConcurrentLinkedQueue<>();
        join(LARGE, SMALL).monitor(monitor).forEach(() -> _ -> seen.add(monitor.progress()));
        assertThat(seen).isNotEmpty().allMatch(share -> share > 0 && share < 1);
        assertThat(monitor.progress()).isOne();
        JoinStatistics statistics = monitor.statistics().orElseThrow();
        assertThat(statistics.rowsOut()).isEqualTo(100_000);
        assertThat(statistics.counters()).containsEntry("left_rows", 100_000L).containsEntry("right_rows", 1000L);
        assertThat(statistics.firstRow().orElseThrow()).isLessThanOrEqualTo(statistics.elapsed());
        assertThat(statistics.peakMemoryBytes()).isBetween(16_000L, engine.memoryLimit());
    }

    @Test
    void aSinksOrSourcesExceptionReachesTheCaller() {
        RuntimeException own = new UnsupportedOperationException("mine");
        assertThatThrownBy(() -> join(LARGE, SMALL).forEach(() -> _ -> {
                    throw own;
                }))
                .isSameAs(own);
        Source failing = Tables.stream(SMALL.schema(), () -> {
            throw own;
        });
        assertThatThrownBy(join(failing, SMALL)::toTable).isSameAs(own);
        assertThatThrownBy(() -> Tables.rows(join(join(failing, SMALL), SMALL))).isSameAs(own);
        assertThatThrownBy(() -> engine.prepare(failing, "k")).isSameAs(own);
    }

    @Test
    void aResultTableThatDoesNotFitNamesTheLimit() {
        assertThatThrownBy(endless(LARGE)::toTable)
                .isInstanceOf(MemoryLimitException.class)
                .hasMessageContainingAll("64 MiB", "raise the limit");
    }

    @Test
    void anEndlessBuildSideMeetsTheSpillLimit() {
        // Were the keys to match, a ripple join would count billions of pairs on its way to the limit.
        Table others = Tables.numbered(100_000, row -> ~row);
        assertThatThrownBy(join(Tables.endless(LARGE), Tables.endless(others))::count)
                .isInstanceOf(TenonException.class)
                .hasMessageContainingAll("spill limit of 32 MiB", "raise that limit");
    }

    @Test
    void aMonitorCancelsBeforeAndDuringARun() {
        JoinMonitor monitor = new JoinMonitor();
        Join join = endless(LARGE).monitor(monitor);
        assertThatThrownBy(() -> join.forEach(() -> _ -> monitor.cancel())).isInstanceOf(CancellationException.class);
        assertThatThrownBy(join::open).isInstanceOf(CancellationException.class);
    }

    @Test
    void anInterruptCancelsAndStaysSet() {
        Thread caller = Thread.currentThread();
        Join running = endless(LARGE);
        assertThatThrownBy(() -> running.forEach(() -> _ -> caller.interrupt()))
                .isInstanceOf(CancellationException.class);
        assertThat(Thread.interrupted()).isTrue();
    }

    @Test
    void aLimitEndsAnEndlessJoin() {
        assertThat(endless(LARGE).limit(5000).count()).isEqualTo(5000);
        assertThat(join(endless(LARGE), SMALL).limit(3).count()).isEqualTo(3);
        assertThat(join(Tables.endless(LARGE), Tables.endless(LARGE)).limit(0).count())
                .isZero();
    }

    @Test
    void aCursorHoldsTheJoinBackAndCanBeClosedEarly() throws InterruptedException {
        JoinMonitor monitor = new JoinMonitor();
        Cursor cursor = endless(LARGE).monitor(monitor).open();
        assertThatThrownBy(cursor::batch).isInstanceOf(IllegalStateException.class);
        assertThat(cursor.next()).isTrue();
        Batch batch = cursor.batch();
        Thread.sleep(50);
        assertThat(monitor.statistics().orElseThrow().rowsOut()).isLessThan(50_000);
        cursor.close();
        cursor.close();
        assertThatThrownBy(() -> batch.getLong(0, 0)).isInstanceOf(IllegalStateException.class);
        assertThatThrownBy(cursor::next).isInstanceOf(IllegalStateException.class);
    }

    @Test
    void closingTheEngineEndsAllThatItStarted() {
        Join running = endless(LARGE);
        Table result = join(LARGE, SMALL).toTable();
        PreparedTable prepared = engine.prepare(SMALL, "k");
        Join join = join(LARGE, prepared);
        try (Cursor cursor = running.open()) {
            assertThat(cursor.next()).isTrue();
            engine.close();
            assertThatThrownBy(cursor::next).isInstanceOf(CancellationException.class);
        }
        assertThatThrownBy(() -> result.getLong(0, 0)).isInstanceOf(IllegalStateException.class);
        assertThatThrownBy(join::count).hasMessage("the engine is closed");
    }

    @Test
    void aSinkMayCloseTheEngineOrRunAnotherJoin() {
        AtomicLong inner = new AtomicLong();
        join(LARGE, SMALL)
                .limit(1)
                .forEach(() -> _ -> inner.set(join(LARGE, SMALL).count()));
        assertThat(inner).hasValue(100_000);
        Join running = endless(LARGE);
        assertThatThrownBy(() -> running.forEach(() -> _ -> engine.close())).isInstanceOf(CancellationException.class);
    }

    @Test
    @SuppressWarnings("MustBeClosedChecker")
    void anInputThatIsFreedMidwayMakesTheJoinThrow() {
        Arena arena = Arena.ofShared();
        Table freed = Tables.table("k", Column.of(DataType.INT64, 1 << 20, arena.allocate(8 << 20)));
        AtomicBoolean first = new AtomicBoolean(true);
        Join running = endless(freed);
        assertThatThrownBy(() -> running.forEach(() -> _ -> {
                    if (first.getAndSet(false)) {
                        arena.close();
                    }
                }))
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContaining("closed");
    }

    @Test
    void joinsChainAndRunAtOnce() throws Exception {
        Join chain = join(join(LARGE, SMALL), join(SMALL, SMALL).type(JoinType.SEMI));
        try (ExecutorService callers = Executors.newFixedThreadPool(3)) {
            Callable<Integer> rows = () -> Tables.rows(chain.select("k")).size();
            for (Future<Integer> count : callers.invokeAll(Collections.nCopies(6, rows))) {
                assertThat(count.get()).isEqualTo(100_000);
            }
        }
    }
}
