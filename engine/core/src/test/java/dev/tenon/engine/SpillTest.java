package dev.tenon.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tenon.memory.Batch;
import dev.tenon.memory.Column;
import dev.tenon.memory.Source;
import dev.tenon.memory.Table;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** Joins under real limits that are far smaller than their inputs. */
@ParameterizedClass
@EnumSource(names = {"AUTO", "RADIX", "HYBRID", "GRACE", "SIMPLE", "SORT_MERGE"})
class SpillTest {
    private static final long LIMIT = 16 << 20;
    private static final int KEYS = 600_000;
    private static final Table BUILD = Tables.numbered(KEYS, row -> row);

    /** Half of its rows match, each a different key. */
    private static final Table PROBE = Tables.numbered(2 * KEYS, row -> 2L * KEYS - 1 - row);

    @Parameter
    Algorithm algorithm;

    @TempDir
    Path folder;

    private final JoinMonitor monitor = new JoinMonitor();
    private JoinEngine engine;

    @BeforeEach
    void start() {
        engine = Tables.engine()
                .threads(2)
                .memoryLimit(LIMIT)
                .spillFolder(folder)
                .build();
    }

    @AfterEach
    void leavesNothingBehind() {
        try (JoinEngine closing = engine) {
            assertThat(closing.memoryInUse()).isZero();
            assertThat(folder).isEmptyDirectory();
        }
    }

    private Join join(Source left, Source right) {
        return engine.join(left, right).on("k").algorithm(algorithm).monitor(monitor);
    }

    private JoinStatistics statistics() {
        return monitor.statistics().orElseThrow();
    }

    private long counter(String name) {
        return statistics().counters().get(name);
    }

    private static BigDecimal sumBelow(long count) {
        return BigDecimal.valueOf(count * (count - 1) / 2);
    }

    @Test
    void finishesInsideTheLimit() {
        assertThat(join(PROBE, BUILD).type(JoinType.FULL).totals("count(*)", "sum(left.v)", "sum(right.v)"))
                .containsExactly(2L * KEYS, sumBelow(2 * KEYS), sumBelow(KEYS));
        assertThat(statistics().peakMemoryBytes()).isLessThan(LIMIT);
        assertThat(statistics().spillBytesWritten()).isPositive();
        assertThat(statistics().spillBytesRead()).isPositive();
        assertThat(statistics().plan().algorithm())
                .isEqualTo(algorithm == Algorithm.AUTO ? Algorithm.HYBRID : algorithm);
    }

    @Test
    void needsNoSizeInAdvance() {
        Queue<Table> left = new ArrayDeque<>(List.of(PROBE));
        Queue<Table> right = new ArrayDeque<>(List.of(BUILD));
        Join join = join(Tables.stream(PROBE.schema(), left::poll), Tables.stream(BUILD.schema(), right::poll));
        assertThat(join.totals("sum(right.v)")).containsExactly(sumBelow(KEYS));
        assertThat(statistics().spillBytesWritten()).isPositive();
    }

    @Test
    void aFilterKeepsRowsThatCannotMatchOffTheDisk() {
        Join join = join(Tables.numbered(2 * KEYS, row -> row * 10), BUILD).type(JoinType.LEFT);
        List<Number> totals = join.bitFilters(false).totals("count(*)", "count(right.v)", "sum(left.v)");
        long unfiltered = statistics().spillBytesWritten();
        assertThat(totals).containsExactly(2L * KEYS, KEYS / 10L, sumBelow(2 * KEYS));
        assertThat(join.totals("count(*)", "count(right.v)", "sum(left.v)")).isEqualTo(totals);
        assertThat(counter("rows_filtered")).isGreaterThan(KEYS);
        assertThat(statistics().spillBytesWritten()).isLessThan(unfiltered * 3 / 4);
    }

    @Test
    void aKeyThatAloneExceedsTheMemoryIsJoinedInBlocks() {
        Table left = Tables.numbered(KEYS, row -> row < 3 ? 7 : -1);
        Table right = Tables.numbered(KEYS, row -> row < 2 ? -1 : 7);
        assertThat(join(left, right).type(JoinType.FULL).count()).isEqualTo(3L * (KEYS - 2) + 2L * (KEYS - 3));
        Table same = Tables.numbered(KEYS, _ -> 7);
        assertThat(join(same, same).type(JoinType.SEMI).totals("sum(v)")).containsExactly(sumBelow(KEYS));
        assertThat(counter("blocks_joined")).isGreaterThan(1);
    }

    @Test
    void longStringsAndACursorFitToo() {
        String[] texts = IntStream.range(0, 300)
                .mapToObj(row -> Integer.toString(row).repeat(row % 2 == 0 ? 100_000 : row < 150 ? 20 : 20_000))
                .toArray(String[]::new);
        Table table = Tables.table(
                "k",
                Column.ofStrings(texts),
                "v",
                Column.ofInts(IntStream.range(0, texts.length).toArray()));
        int intact = 0;
        try (Cursor rows = join(table, table).open()) {
            while (rows.next()) {
                Batch batch = rows.batch();
                for (int row = 0; row < batch.size(); row++) {
                    intact += texts[(int) batch.getLong(2, row)].equals(batch.getString(0, row)) ? 1 : 0;
                }
            }
        }
        assertThat(intact).isEqualTo(texts.length);
        assertThat(statistics().spillBytesWritten()).isPositive();
    }

    @Test
    void concurrentAndChainedJoinsShareTheLimit() throws Exception {
        Table fewer = Tables.numbered(KEYS / 3, row -> row);
        Callable<Long> single = () -> join(fewer, fewer)
                .totals("sum(left.v + right.v)", "count(*)")
                .getLast()
                .longValue();
        Callable<Long> chained = () -> join(join(fewer, fewer), fewer).count();
        try (ExecutorService callers = Executors.newFixedThreadPool(5)) {
            for (Future<Long> count : callers.invokeAll(List.of(single, chained, single, chained, single))) {
                assertThat(count.get()).isEqualTo(KEYS / 3);
            }
        }
    }
}
