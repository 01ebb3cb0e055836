package dev.tenon.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tenon.memory.Batch;
import dev.tenon.memory.Row;
import dev.tenon.memory.Table;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class BulkResultTest {
    @AutoClose
    private final JoinEngine engine = Tables.engine().build();

    private record Place(String city, List<Double> position) {}

    private record Everything(
            int id,
            boolean flag,
            byte tiny,
            Short small,
            Long big,
            float single,
            Double real,
            char letter,
            String text,
            BigDecimal price,
            BigInteger huge,
            UUID uuid,
            DayOfWeek day,
            LocalDate date,
            LocalTime time,
            LocalDateTime local,
            Instant instant,
            OffsetDateTime offset,
            Duration duration,
            Place place,
            Map<String, Integer> counts,
            Set<UUID> friends) {}

    private record Id(int id) {}

    private static List<Everything> everything() {
        SplittableRandom random = new SplittableRandom(1);
        return IntStream.range(0, 2500)
                .mapToObj(id -> id % 7 == 3
                        ? new Everything(
                                id, false, (byte) 0, null, null, Float.NaN, null, 'é', null, null, null, null, null,
                                null, null, null, null, null, null, null, null, null)
                        : new Everything(
                                id,
                                random.nextBoolean(),
                                (byte) id,
                                (short) -id,
                                id == 0 ? Long.MIN_VALUE : random.nextLong(),
                                random.nextFloat(),
                                -random.nextDouble(),
                                'x',
                                "𝄞".repeat(id % 5),
                                BigDecimal.valueOf(random.nextInt(), 2),
                                BigInteger.TEN.pow(id % 30),
                                new UUID(random.nextLong(), id),
                                DayOfWeek.of(1 + id % 7),
                                LocalDate.ofEpochDay(id - 99),
                                LocalTime.ofNanoOfDay(id * 77L),
                                LocalDateTime.of(1 + id, 2, 3, 4, 5, 6, 7000),
                                Instant.ofEpochSecond(-id, id),
                                Instant.ofEpochMilli(id).atOffset(ZoneOffset.UTC),
                                Duration.ofNanos(random.nextLong()),
                                new Place("c" + id, Arrays.asList(1.5, null)),
                                Map.of("a", id),
                                Set.of(new UUID(1, id))))
                .toList();
    }

    private Join joined(List<Everything> records) {
        return engine.join(
                        Table.ofRecords(Everything.class, records),
                        Table.ofRecords(
                                Id.class,
                                records.stream()
                                        .map(record -> new Id(record.id))
                                        .toList()))
                .on("id")
                .orderBy("id");
    }

    @Test
    void recordsComeBackFromAJoinAsTheyWentIn() {
        List<Everything> records = everything();

        assertThat(joined(records).open().stream(Everything.class).toList()).isEqualTo(records);
        try (Table table = joined(records).toTable()) {
            assertThat(table.stream(Everything.class).toList()).isEqualTo(records);
            assertThat(table.get("uuid", 1, UUID.class)).isEqualTo(records.get(1).uuid);
            assertThat(table.get("local", 1, LocalDateTime.class)).isEqualTo(records.get(1).local);
            assertThat(table.getLong("small", 2)).isEqualTo(-2);
            assertThat(table.stream().skip(4).findFirst().orElseThrow().get("date", LocalDate.class))
                    .isEqualTo(records.get(4).date);
        }
        assertThat(joined(List.of()).count()).isZero();
        assertThat(engine.memoryInUse()).isZero();
    }

    @Test
    void columnsAndArraysHoldWhatTheGettersRead() {
        try (Cursor cursor = joined(everything()).open()) {
            while (cursor.next()) {
                Batch batch = cursor.batch();
                Table.Builder view = Table.builder();
                for (int column = 0; column < batch.schema().size(); column++) {
                    assertThat(batch.column(column).values().isReadOnly()).isTrue();
                    view.column(batch.schema().field(column).name(), batch.column(column));
                }
                assertThat(Tables.rows(view.build())).isEqualTo(Tables.rows(batch));

                int[] ids = new int[batch.size() + 1];
                long[] bigs = new long[ids.length];
                double[] reals = new double[ids.length];
                boolean[] nulls = new boolean[ids.length];
                batch.copyTo(0, ids, 1);
                batch.copyTo(4, bigs, 1);
                batch.copyTo(6, reals, 1);
                batch.copyNulls(6, nulls, 1);
                for (int row = 0; row < batch.size(); row++) {
                    assertThat(List.<Object>of((long) ids[row + 1], bigs[row + 1], reals[row + 1], nulls[row + 1]))
                            .containsExactly(
                                    batch.getLong("id", row),
                                    batch.getLong("big", row),
                                    batch.getDouble("real", row),
                                    batch.isNull("real", row));
                }
                assertThatThrownBy(() -> batch.copyTo(4, bigs, 2)).isInstanceOf(IndexOutOfBoundsException.class);
                assertThatThrownBy(() -> batch.copyTo(6, bigs, 0)).hasMessageContaining("'real'");
            }
        }
    }

    @Test
    void aStreamReadsNoFurtherThanItIsConsumedAndClosesItsCursor() {
        Table one = Tables.numbered(1, row -> row);
        try (Stream<Row> rows = engine.join(Tables.endless(one), one).on("k").open().stream()) {
            assertThat(rows.limit(3).map(row -> row.get("k", long.class)).toList())
                    .containsExactly(0L, 0L, 0L);
        }
        assertThat(engine.memoryInUse()).isZero();
    }

    @Test
    void whatDoesNotFitIsNamed() {
        record Primitive(long big) {}
        record Narrow(Integer big) {}
        record Missing(int identity) {}
        record Tree(List<Tree> children) {}
        Join join = joined(everything());

        assertThatThrownBy(() -> join.open().stream(Primitive.class).toList())
                .hasMessageContainingAll("Primitive.big", "null", "wrapper");
        assertThatThrownBy(() -> join.open().stream(Narrow.class).toList())
                .hasMessageContainingAll("Narrow.big", "int64", "Integer");
        assertThatThrownBy(() -> join.open().stream(Missing.class))
                .hasMessageContaining("Missing.identity is none of the columns");
        assertThatThrownBy(() -> Table.ofRecords(Tree.class, List.of()))
                .hasMessageContaining("no column type stands for");
        assertThatThrownBy(() -> Table.ofRecords(Id.class, List.of(new Id(1))).getLong("ID", 0))
                .hasMessageContaining("did you mean 'id'");
        assertThat(engine.memoryInUse()).isZero();
    }
}
