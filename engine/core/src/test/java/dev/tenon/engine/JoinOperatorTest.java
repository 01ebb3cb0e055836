package dev.tenon.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tenon.memory.Batch;
import dev.tenon.memory.DataException;
import dev.tenon.memory.DataType;
import dev.tenon.memory.Field;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.MemoryLimitException;
import dev.tenon.memory.Schema;
import dev.tenon.memory.Table;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class JoinOperatorTest {
    private static final Table ONE = Tables.numbered(1, row -> row);

    @TempDir
    Path folder;

    @AutoClose
    private final JoinEngine engine = Tables.engine().build();

    private final CountingPool pool = new CountingPool(1 << 30);

    /** Runs an operator to its end, and calls {@code between} before every step. */
    private static void drive(
            JoinOperator join, Iterator<Table> build, Iterator<Table> probe, Runnable between, Consumer<Batch> sink) {
        for (JoinOperator.State state = join.advance(); state != JoinOperator.State.FINISHED; state = join.advance()) {
            between.run();
            switch (state) {
                case NEEDS_BUILD -> feed(build, join::addBuild, join::finishBuild);
                case NEEDS_PROBE -> feed(probe, join::addProbe, join::finishProbe);
                case HAS_OUTPUT -> sink.accept(join.output());
                default -> {}
            }
        }
    }

    private static void feed(Iterator<Table> batches, Consumer<Table> add, Runnable finish) {
        if (batches.hasNext()) {
            add.accept(batches.next());
        } else {
            finish.run();
        }
    }

    record Item(Long number, String text, int id) {}

    private static List<Item> items(SplittableRandom random) {
        int keys = 1 + random.nextInt(60);
        return IntStream.range(0, random.nextInt(4) == 0 ? random.nextInt(3) : random.nextInt(300))
                .mapToObj(id -> new Item(
                        random.nextInt(9) == 0 ? null : (long) random.nextInt(keys),
                        random.nextInt(9) == 0 ? null : "key".repeat(random.nextInt(keys) / 3),
                        id))
                .toList();
    }

    private static Iterator<Table> batches(List<Item> items, SplittableRandom random) {
        List<Table> batches = new ArrayList<>();
        for (int from = 0, to; from < items.size(); from = to) {
            to = Math.min(items.size(), from + random.nextInt(90));
            batches.add(Table.ofRecords(Item.class, items.subList(from, to)));
        }
        return batches.iterator();
    }

    private static List<String> nestedLoop(
            List<Item> left, List<Item> right, JoinType type, BiPredicate<Item, Item> match) {
        List<String> rows = new ArrayList<>();
        boolean pairs = type != JoinType.SEMI && type != JoinType.ANTI;
        for (Item one : left) {
            List<Item> matches =
                    right.stream().filter(other -> match.test(one, other)).toList();
            if (pairs) {
                matches.forEach(other -> rows.add(one.id + "|" + other.id));
            }
            if (!pairs && matches.isEmpty() == (type == JoinType.ANTI)) {
                rows.add(String.valueOf(one.id));
            } else if (matches.isEmpty() && (type == JoinType.LEFT || type == JoinType.FULL)) {
                rows.add(one.id + "|null");
            }
        }
        if (type == JoinType.RIGHT || type == JoinType.FULL) {
            right.stream()
                    .filter(other -> left.stream().noneMatch(one -> match.test(one, other)))
                    .forEach(other -> rows.add("null|" + other.id));
        }
        return rows;
    }

    @ParameterizedTest
    @EnumSource(JoinType.class)
    void matchesANestedLoopWheneverItsMemoryIsTakenBack(JoinType type) {
        Schema schema = Schema.of(
                new Field("number", DataType.INT64, true),
                new Field("text", DataType.STRING, true),
                new Field("id", DataType.INT32, false));
        SplittableRandom random =
                new SplittableRandom(Long.getLong("tenon.seed", 1) + type.name().hashCode());
        for (int round = 0; round < (Boolean.getBoolean("tenon.thorough") ? 400 : 30); round++) {
            List<Item> left = items(random);
            List<Item> right = items(random);
            boolean byText = random.nextBoolean();
            boolean nullsEqual = random.nextInt(4) == 0;
            int modulus = 1 + random.nextInt(3);
            boolean buildsLeft = random.nextBoolean();
            JoinOperator.Builder builder = engine.operator(schema, schema)
                    .on(byText ? "text" : "number")
                    .type(type)
                    .nullsEqual(nullsEqual)
                    .select(
                            type == JoinType.SEMI || type == JoinType.ANTI
                                    ? new String[] {"left.id"}
                                    : new String[] {"left.id", "right.id"})
                    .buildSide(buildsLeft ? JoinSide.LEFT : JoinSide.RIGHT)
                    .memoryPool(pool)
                    .memoryLimit(8 << 20)
                    .spillFolder(folder);
            if (modulus > 1) {
                builder.condition(
                        (pairs, row) -> (pairs.getLong(0, row) + pairs.getLong(1, row)) % modulus == 0,
                        "left.id",
                        "right.id");
            }
            List<String> rows = new ArrayList<>();
            AtomicInteger untilRelease = new AtomicInteger(random.nextInt(25));
            try (JoinOperator join = builder.open()) {
                Runnable release = () -> {
                    if (untilRelease.decrementAndGet() <= 0) {
                        join.releaseMemory();
                    }
                };
                drive(
                        join,
                        batches(buildsLeft ? left : right, random),
                        batches(buildsLeft ? right : left, random),
                        release,
                        batch -> rows.addAll(Tables.rows(batch)));
                assertThat(pool.used).isZero();
            }
            Function<Item, Object> key = byText ? Item::text : Item::number;
            assertThat(Tables.sorted(rows))
                    .as("round %d", round)
                    .isEqualTo(Tables.sorted(nestedLoop(
                            left,
                            right,
                            type,
                            (one, other) -> Objects.equals(key.apply(one), key.apply(other))
                                    && (nullsEqual || key.apply(one) != null)
                                    && (one.id + other.id) % modulus == 0)));
        }
    }

    /** The host asks while the build side arrives, while it probes, or never, with too small a pool from the start. */
    @ParameterizedTest
    @ValueSource(ints = {9, 15, -1})
    void givesMostOfItsMemoryBackAndFinishesInWhatIsLeft(int atBatch) {
        AtomicInteger pushed = new AtomicInteger();
        Supplier<Iterator<Table>> input = () -> IntStream.range(0, 10)
                .mapToObj(batch -> {
                    pushed.incrementAndGet();
                    return Tables.numbered(100_000, row -> (batch * 100_000L + row) * 11);
                })
                .iterator();
        pool.limit = atBatch < 0 ? 12 << 20 : pool.limit;
        LongAdder rows = new LongAdder();
        try (JoinOperator join = engine.operator(ONE.schema(), ONE.schema())
                .on("k")
                .memoryPool(pool)
                .spillFolder(folder)
                .open()) {
            drive(
                    join,
                    input.get(),
                    input.get(),
                    () -> {
                        long before = pool.used;
                        long released = pushed.get() == atBatch ? join.releaseMemory() : 0;
                        if (released > 0) {
                            assertThat(pool.used).isEqualTo(before - released).isLessThan(before / 2);
                            pool.limit = pool.used;
                        }
                    },
                    batch -> rows.add(batch.size()));

            assertThat(pool.limit).isLessThan(32 << 20);
            assertThat(rows.sum()).isEqualTo(1_000_000);
            assertThat(join.statistics().spillBytesWritten()).isPositive();
            assertThat(engine.memoryInUse() + pool.used).isZero();
        }
    }

    @Test
    void misuseIsRefusedAndLosesNothing() {
        JoinOperator join = engine.operator(ONE.schema(), ONE.schema()).on("k").open();
        assertThatThrownBy(() -> join.addProbe(ONE)).hasMessageContaining("finishBuild");
        assertThatThrownBy(join::output).hasMessageContaining("HAS_OUTPUT");
        assertThatThrownBy(() -> join.addBuild(Tables.keys(DataType.STRING, "a")))
                .isInstanceOf(DataException.class);
        join.addBuild(ONE);
        assertThatThrownBy(() -> join.addBuild(ONE)).hasMessageContaining("has a batch already");
        join.finishBuild();
        join.addProbe(ONE);
        while (join.advance() != JoinOperator.State.HAS_OUTPUT) {}
        Batch batch = join.output();
        join.close();

        assertThat(Tables.rows(batch)).containsExactly("0|0|0");
        assertThatThrownBy(join::advance).hasMessage("the operator is closed");
        assertThat(join.releaseMemory() + engine.memoryInUse()).isZero();
        assertThatThrownBy(() -> engine.operator(ONE.schema(), ONE.schema()).open())
                .isInstanceOf(InvalidJoinException.class);
    }

    @Test
    void aFailingConditionOrAClosedEngineEndsItAndFreesItsMemory() {
        RuntimeException failure = new IllegalStateException("the host's own");
        JoinOperator.Builder builder =
                engine.operator(ONE.schema(), ONE.schema()).on("k").memoryPool(pool);
        JoinOperator idle = builder.open();
        JoinOperator failing = builder.condition(
                        (_, _) -> {
                            throw failure;
                        },
                        "left.v")
                .open();

        assertThatThrownBy(() ->
                        drive(failing, List.of(ONE).iterator(), List.of(ONE).iterator(), () -> {}, _ -> {}))
                .isSameAs(failure);
        engine.close();
        assertThatThrownBy(idle::advance).isInstanceOf(CancellationException.class);
        assertThat(pool.used).isZero();
    }

    @Test
    void anEmptyPoolIsRefusedWithoutWaiting() {
        assertThatThrownBy(() -> engine.operator(ONE.schema(), ONE.schema())
                        .on("k")
                        .memoryPool(new CountingPool(0))
                        .open())
                .isInstanceOf(MemoryLimitException.class)
                .hasMessageContaining("memory pool refused");
    }
}
