package dev.tenon.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.management.ThreadMXBean;
import dev.tenon.memory.Batch;
import dev.tenon.memory.Column;
import dev.tenon.memory.DataType;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.Table;
import dev.tenon.memory.internal.platform.Simd;
import java.lang.management.ManagementFactory;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class LookupTest {
    private static final List<KeyType> KEY_TYPES = List.of(
            new KeyType(DataType.INT64, n -> (long) n * 1_000_003),
            new KeyType(DataType.INT16, n -> (long) n - 9),
            new KeyType(DataType.BOOLEAN, n -> n % 2 == 0),
            new KeyType(DataType.DOUBLE, n -> n == 1 ? Double.NaN : n / 8.0),
            new KeyType(DataType.FLOAT, n -> n / 10f),
            new KeyType(DataType.STRING, n -> n % 3 == 0 ? String.valueOf(n) : "é€𝄞".repeat(n % 7) + "k" + n),
            new KeyType(DataType.CELL, n -> "0" + n),
            new KeyType(DataType.decimal(9, 2), n -> BigDecimal.valueOf(n * 25L, 2)),
            new KeyType(
                    DataType.decimal(38, 3),
                    n -> BigDecimal.valueOf(n - 5).scaleByPowerOfTen(n % 2 * 25).setScale(3)),
            new KeyType(DataType.DATE, LocalDate::ofEpochDay),
            new KeyType(DataType.timestamp(TimeUnit.MILLISECONDS), Instant::ofEpochMilli),
            new KeyType(DataType.list(DataType.INT64), n -> List.of((long) n, 1L)));

    private record KeyType(DataType type, IntFunction<Object> value) {}

    @AutoClose
    private final JoinEngine engine = Tables.engine().build();

    private static List<List<Object>> draw(int count, List<KeyType> types, boolean unique, SplittableRandom random) {
        int range = 2 + (types.size() == 1 ? count : 12);
        return IntStream.range(0, count)
                .mapToObj(row -> types.stream()
                        .map(type ->
                                random.nextInt(20) == 0 ? null : type.value.apply(unique ? row : random.nextInt(range)))
                        .toList())
                .toList();
    }

    @Test
    void findsWhatANestedLoopFindsAndStillScansEveryRow() {
        SplittableRandom random = new SplittableRandom(Long.getLong("tenon.seed", 1));
        for (int round = 0; round < (Boolean.getBoolean("tenon.thorough") ? 1200 : 72); round++) {
            List<KeyType> types = Stream.concat(
                            Stream.of(KEY_TYPES.get(round % KEY_TYPES.size())),
                            random.ints(random.nextInt(3) / 2, 0, KEY_TYPES.size())
                                    .mapToObj(KEY_TYPES::get))
                    .toList();
            List<List<Object>> stored = draw(
                    random.nextInt(5) == 0 ? random.nextInt(3) : random.nextInt(1500),
                    types,
                    random.nextBoolean(),
                    random);
            Table.Builder builder = Table.builder()
                    .column(
                            "id",
                            Column.ofLongs(LongStream.range(0, stored.size()).toArray()));
            String[] keys = IntStream.range(0, types.size())
                    .mapToObj(part -> "k" + part)
                    .toArray(String[]::new);
            IntStream.range(0, keys.length)
                    .forEach(part -> builder.column(
                            keys[part],
                            Column.ofValues(
                                    types.get(part).type,
                                    stored.stream().map(key -> key.get(part)).toList())));
            Table table = builder.build();
            // A query has no row numbers, which changes how rows are stored.
            try (PreparedTable prepared = engine.prepare(
                    random.nextBoolean() ? table : engine.sql("select * from t", Map.of("t", table)), keys)) {
                Lookup lookup = prepared.lookup("id");
                for (int count : new int[] {3, 0, 60}) {
                    List<List<Object>> sought = draw(count, types, false, random);
                    sought.forEach(key -> key.forEach(lookup::add));
                    Batch found = lookup.find();
                    List<String> expected = new ArrayList<>();
                    for (int key = 0; key < count; key++) {
                        for (int row = 0;
                                row < stored.size() && sought.get(key).stream().allMatch(Objects::nonNull);
                                row++) {
                            if (sought.get(key).equals(stored.get(row))) {
                                expected.add(key + "|" + row);
                            }
                        }
                    }
                    assertThat(IntStream.range(0, found.size())
                                    .map(lookup::keyOf)
                                    .toArray())
                            .isSorted();
                    assertThat(Tables.sorted(IntStream.range(0, found.size())
                                    .mapToObj(row -> lookup.keyOf(row) + "|" + found.getLong(0, row))
                                    .toList()))
                            .as("round %d", round)
                            .isEqualTo(Tables.sorted(expected));
                }
                try (Table scanned = engine.load(prepared)) {
                    assertThat(Tables.sorted(Tables.rows(scanned))).isEqualTo(Tables.sorted(Tables.rows(table)));
                }
            }
        }
        assertThat(engine.memoryInUse()).isZero();
    }

    @Test
    void aTableTakesLittleMoreThanTwiceItsDataAndALookupNoGarbage() {
        assumeTrue(!Simd.ENABLED, "the Vector API allocates until the JIT has compiled it away");
        try (PreparedTable prepared = engine.prepare(Tables.numbered(1_000_000, row -> row * 31), "k")) {
            assertThat(engine.memoryInUse()).isLessThan(43_000_000);
            Lookup lookup = prepared.lookup("v");
            ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
            long before = 0;
            long sum = 0;
            for (int call = 0; call < 3000; call++) {
                before = call == 1000 ? threads.getCurrentThreadAllocatedBytes() : before;
                sum += lookup.add(31L * call).add(1).find().getLong(0, 0);
            }
            assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(2000);
            assertThat(sum).isEqualTo(2999 * 3000 / 2);
        }
    }

    @Test
    void closingTheTableUnderManyThreadsEndsTheirLookupsAndFreesIt() throws InterruptedException {
        PreparedTable prepared = engine.prepare(
                Tables.table("k", Column.ofStrings("a rather long key", "b"), "v", Column.ofLongs(1, 2)), "k");
        CountDownLatch running = new CountDownLatch(4);
        List<CompletableFuture<Void>> threads = Stream.generate(() -> CompletableFuture.runAsync(
                        () -> {
                            Lookup lookup = prepared.lookup("v");
                            for (long call = 0; ; call++) {
                                assertThat(lookup.add("none")
                                                .add("a rather long key")
                                                .find()
                                                .getLong(0, 0))
                                        .isOne();
                                if (call == 100) {
                                    running.countDown();
                                }
                            }
                        },
                        Thread.ofPlatform()::start))
                .limit(4)
                .toList();
        running.await();
        prepared.close();

        threads.forEach(thread -> assertThatThrownBy(thread::join).hasRootCauseMessage("the prepared table is closed"));
        assertThat(engine.memoryInUse()).isZero();
    }

    @Test
    void aWrongKeyIsNamedAndLeavesTheLookupUsable() {
        try (PreparedTable prepared = engine.prepare(Tables.numbered(5, row -> row), "k", "v")) {
            Lookup lookup = prepared.lookup();

            assertThatThrownBy(() -> lookup.add(1).add("1")).hasMessageContainingAll("'v'", "int64", "String");
            assertThatThrownBy(() -> lookup.add(1).find()).hasMessageContaining("1 of its 2 values");
            assertThat(Tables.rows(lookup.add(2).add(2).find())).containsExactly("2|2");
            assertThatThrownBy(() -> prepared.lookup("w")).isInstanceOf(InvalidJoinException.class);
        }
    }
}
