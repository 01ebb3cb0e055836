package dev.tenon.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tenon.engine.internal.context.Tuning;
import dev.tenon.memory.Table;
import dev.tenon.perf.internal.measure.OrderedRows;
import dev.tenon.perf.internal.measure.Snapshots;
import dev.tenon.perf.internal.peer.DuckDb;
import dev.tenon.perf.internal.stress.RandomQuery;
import dev.tenon.perf.internal.stress.RandomTables;
import dev.tenon.spill.internal.Disk;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Random queries against DuckDB. It lies in the engine's package, whose tuning makes a few rows spill. */
class QueryPropertyTest {
    private static final int QUERIES_PER_DATABASE = 50;

    /** It takes a fifth of the queries, or with {@code -Dtenon.thorough=true} all. */
    @ParameterizedTest(name = "{1} rows in {2} bytes")
    @CsvSource({"2000, 24, 1000000000", "1000, 24, 2000", "200, 3000, 1000000000", "200, 3000, 50000"})
    void agreesWithDuckDb(int queries, int rows, long operatorBytes) {
        SplittableRandom random = new SplittableRandom(Long.getLong("tenon.seed", 1) + operatorBytes + rows);
        List<String> failures = new ArrayList<>();
        for (int database = 0;
                database < Math.ceilDiv(queries, QUERIES_PER_DATABASE * (Boolean.getBoolean("tenon.thorough") ? 1 : 5))
                        && failures.size() < 5;
                database++) {
            // Most engines treat even these tables as large, and so store intermediate results and pass filters.
            Tuning tuning = new Tuning(
                    rows > 100 ? 0 : 7,
                    -1,
                    database % 4 == 3 ? Tuning.DEFAULT.smallJoinRows() : 0,
                    null,
                    0,
                    operatorBytes,
                    Long.MAX_VALUE,
                    () -> false,
                    Disk.REAL);
            try (DuckDb duckDb = new DuckDb(1);
                    JoinEngine engine = JoinEngine.builder()
                            .threads(2)
                            .memoryLimit(List.of(1 << 30, 8 << 20, 32 << 20).get(database % 3))
                            .tuning(tuning)
                            .build()) {
                Map<String, Table> tables = RandomTables.create(duckDb, random, rows);
                RandomQuery writer = new RandomQuery(random, rows);
                for (int query = 0; query < QUERIES_PER_DATABASE; query++) {
                    String sql = writer.next();
                    try (Table result = engine.sql(sql, tables).toTable()) {
                        OrderedRows.requireInAnyOrder(result, duckDb.rows(sql), "Tenon");
                        if (RandomQuery.aggregates(sql)) {
                            OrderedRows.requireInAnyOrder(
                                    result,
                                    Snapshots.rowsOf(
                                            engine.sql(sql, tables).seed(query).run(), result.schema()),
                                    "Tenon's exact run");
                        }
                    } catch (RuntimeException | AssertionError failure) {
                        failures.add(sql.substring(sql.indexOf("k) ") + 3) + "\n  " + failure + " at "
                                + Arrays.stream(failure.getStackTrace())
                                        .filter(frame -> frame.getClassName().startsWith("dev"))
                                        .limit(4)
                                        .map(frame -> frame.getFileName() + ":" + frame.getLineNumber())
                                        .toList()
                                + "\n");
                    }
                }
                assertThat(engine.memoryInUse()).isZero();
            }
        }
        assertThat(failures.stream()
                        .sorted(Comparator.comparingInt(String::length))
                        .limit(6))
                .isEmpty();
    }
}
