package dev.tenon.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.function.LongUnaryOperator;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DenseKeysTest {
    private static final int ROWS = 5000;

    @ParameterizedTest
    @ValueSource(longs = {0, -ROWS, Long.MIN_VALUE, Long.MAX_VALUE - 2 * (ROWS - 1)})
    void keysThatLieCloseGetAnArrayWhereverTheyLie(long least) {
        assertThat(denseTables(row -> least + 2 * row)).isOne();
    }

    @Test
    void oneDuplicateOrOutlierFallsBackToAHashTable() {
        assertThat(denseTables(row -> row == ROWS - 1 ? 0 : row)).isZero();
        assertThat(denseTables(row -> row == ROWS - 1 ? 1L << 40 : row)).isZero();
        assertThat(denseTables(row -> row == 0 ? Long.MIN_VALUE : Long.MAX_VALUE - row))
                .isZero();
    }

    /** Probes for each key, its neighbours and its opposite, and holds the result to a nested loop's. */
    private static long denseTables(LongUnaryOperator key) {
        long[] built = LongStream.range(0, ROWS).map(key).toArray();
        long[] probes = LongStream.of(built)
                .flatMap(own -> LongStream.of(own, own - 1, own + 1, own + Long.MIN_VALUE))
                .toArray();
        long count = 0;
        long sum = 0;
        for (long probe : probes) {
            for (int row = 0; row < ROWS; row++) {
                if (built[row] == probe) {
                    count++;
                    sum += row;
                }
            }
        }
        try (JoinEngine engine = Tables.engine().build()) {
            JoinMonitor monitor = new JoinMonitor();
            assertThat(engine.join(Tables.numbered(probes.length, row -> probes[(int) row]), Tables.numbered(ROWS, key))
                            .on("k")
                            .monitor(monitor)
                            .totals("count(*)", "sum(right.v)"))
                    .extracting(Number::longValue)
                    .containsExactly(count, sum);
            return monitor.statistics().orElseThrow().counters().get("dense_tables_built");
        }
    }
}
