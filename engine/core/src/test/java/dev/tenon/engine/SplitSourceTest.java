package dev.tenon.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tenon.memory.DataType;
import dev.tenon.memory.Field;
import dev.tenon.memory.Schema;
import dev.tenon.memory.SplitSource;
import dev.tenon.memory.Table;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Phaser;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SplitSourceTest {
    private static final int SPLIT_ROWS = 3000;
    private static final Schema SCHEMA = Schema.of(
            new Field("k", DataType.INT64, false),
            new Field("name", DataType.STRING, false),
            new Field("day", DataType.DATE, false));

    @AutoClose
    private final JoinEngine engine = Tables.engine().build();

    private final List<SplitSource.Request> requests = new CopyOnWriteArrayList<>();
    private final AtomicInteger open = new AtomicInteger();

    record Event(LocalDate day, String name, long k) {}

    /** Each split is one batch, with more columns than were asked for and in another order. */
    private SplitSource events(int splits, IntConsumer inCall, Runnable cancel) {
        return new SplitSource() {
            @Override
            public Schema schema() {
                return SCHEMA;
            }

            @Override
            public int splitCount() {
                return splits;
            }

            @Override
            public Reader open(int split, Request request) {
                requests.add(request);
                open.incrementAndGet();
                return new Reader() {
                    private boolean given;

                    @Override
                    public Table next() {
                        if (given) {
                            return null;
                        }
                        given = true;
                        inCall.accept(split);
                        return Table.ofRecords(
                                Event.class,
                                IntStream.range(split * SPLIT_ROWS, (split + 1) * SPLIT_ROWS)
                                        .mapToObj(k -> new Event(LocalDate.ofEpochDay(k % 9), "n" + k, k))
                                        .toList());
                    }

                    @Override
                    public void cancel() {
                        cancel.run();
                    }

                    @Override
                    public void close() {
                        open.decrementAndGet();
                    }
                };
            }
        };
    }

    private SplitSource events(int splits) {
        return events(splits, _ -> {}, () -> {});
    }

    @AfterEach
    void everyReaderIsClosedOnce() {
        assertThat(open).hasValue(0);
        assertThat(engine.memoryInUse()).isZero();
    }

    @Test
    void workersReadSplitsAtTheSameTime() {
        Phaser both = new Phaser(2);
        assertThat(engine.join(
                                events(2, _ -> both.arriveAndAwaitAdvance(), () -> {}),
                                Tables.numbered(10_000, row -> row))
                        .on("k")
                        .count())
                .isEqualTo(2 * SPLIT_ROWS);
    }

    @Test
    void aSplitIsToldTheColumnsTheConditionsAndTheOtherSidesKeys() {
        Join join = engine.join(events(3), Tables.keys(DataType.INT64, 10L, 4000L, 4001L))
                .on("k")
                .where("day >= date '1970-01-03' and day < date '1970-01-06'")
                .select("k");

        assertThat(Tables.rows(join)).containsExactly("4000");
        assertThat(requests).hasSize(3).allSatisfy(request -> {
            assertThat(request.columns().names()).containsExactlyInAnyOrder("k", "day");
            assertThat(request.ranges()).contains(new SplitSource.Range("k", 10L, 4001L));
            assertThat(request.ranges()).extracting(SplitSource.Range::min).contains(LocalDate.of(1970, 1, 3));
            assertThat(request.ranges()).extracting(SplitSource.Range::max).contains(LocalDate.of(1970, 1, 5));
        });
    }

    @ParameterizedTest
    @EnumSource(JoinType.class)
    void givesTheRowsOfATableOnEitherSide(JoinType type) {
        List<String> expected;
        try (Table four = engine.load(events(4));
                Table two = engine.load(events(2))) {
            expected = Tables.rows(engine.join(four, two).on("name").type(type));
        }
        assertThat(Tables.sorted(
                        Tables.rows(engine.join(events(4), events(2)).on("name").type(type))))
                .isEqualTo(Tables.sorted(expected));
        assertThat(engine.sql("select count(*) from e", Map.of("e", events(4))).open().stream()
                        .map(row -> row.get(0)))
                .containsExactly(4L * SPLIT_ROWS);
        assertThat(engine.join(events(0), events(0)).on("k").type(type).count()).isZero();
    }

    @Test
    void aFailureReachesTheCallerAndCancelsACallThatIgnoresInterrupts() {
        CompletableFuture<Void> waiting = new CompletableFuture<>();
        CompletableFuture<Void> cancelled = new CompletableFuture<>();
        RuntimeException failure = new IllegalStateException("the source's own");
        SplitSource source = events(
                2,
                split -> {
                    if (split == 0) {
                        waiting.join();
                        throw failure;
                    }
                    waiting.complete(null);
                    cancelled.join();
                },
                () -> cancelled.complete(null));

        assertThatThrownBy(() -> engine.load(source)).isSameAs(failure);
    }
}
