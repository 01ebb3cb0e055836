package dev.tenon.cli.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tenon.arrow.Arrow;
import dev.tenon.engine.Algorithm;
import dev.tenon.engine.Join;
import dev.tenon.engine.JoinEngine;
import dev.tenon.engine.JoinMonitor;
import dev.tenon.engine.JoinType;
import dev.tenon.memory.Column;
import dev.tenon.memory.Source;
import dev.tenon.memory.Table;
import dev.tenon.parquet.Parquet;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.RootAllocator;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.VarCharVector;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.dictionary.Dictionary;
import org.apache.arrow.vector.dictionary.DictionaryEncoder;
import org.apache.arrow.vector.dictionary.DictionaryProvider;
import org.apache.arrow.vector.ipc.ArrowFileWriter;
import org.apache.arrow.vector.types.pojo.ArrowType;
import org.apache.arrow.vector.types.pojo.DictionaryEncoding;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Files with dictionaries give, by way of a Parquet result, what the same rows give from a table, which has no codes.
 * {@code -Dtenon.seed=N} draws other rows.
 */
class DictionaryJoinTest {
    private static final Random RANDOM = new Random(Long.getLong("tenon.seed", 1));
    private static final int PART_ROWS = 3000;
    private static final int KEYS = 400;
    private static final long ROOMY = 256 << 20;

    @TempDir
    static Path folder;

    private static Source files;
    private static Table sameRows;

    /** Parts with dictionaries of their own, between which stand a table and a file whose dictionary gives way to plain pages. */
    @BeforeAll
    static void writeParts() throws IOException {
        List<@Nullable String> keys = new ArrayList<>();
        List<@Nullable String> notes = new ArrayList<>();
        List<Source> parts = new ArrayList<>();
        for (int part = 0; part < 5; part++) {
            int first = RANDOM.nextInt(KEYS);
            boolean givesWay = part == 3;
            List<@Nullable String> ownKeys = draw(
                    givesWay ? 3 * PART_ROWS : PART_ROWS,
                    row -> givesWay && row > PART_ROWS && row % 2 == 0
                            ? "no match ".repeat(50) + row
                            : key(first + RANDOM.nextInt(KEYS / 2)));
            List<@Nullable String> ownNotes = draw(ownKeys.size(), _ -> "note " + (first + RANDOM.nextInt(20)));
            Path file = folder.resolve("part" + part);
            parts.add(
                    switch (part) {
                        case 1 -> arrowFile(file, ownKeys, ownNotes);
                        case 2 -> table(ownKeys, ownNotes);
                        default -> parquetFile(file, table(ownKeys, ownNotes));
                    });
            keys.addAll(ownKeys);
            notes.addAll(ownNotes);
        }
        files = Source.concat(parts);
        sameRows = table(keys, notes);
    }

    @ParameterizedTest
    @EnumSource
    void uniqueKeysAreJoinedOnTheirCodes(JoinType type) {
        Map<String, Long> counters =
                compare(ROOMY, lookup(KEYS, 1), join -> join.on("key").type(type));
        assertThat(counters.get("rows_joined_on_codes")).isGreaterThan(PART_ROWS);
    }

    @Test
    void conditionsAndFiltersStillApply() {
        Map<String, Long> counters = compare(
                ROOMY,
                lookup(KEYS, 1),
                join -> join.on("key")
                        .type(JoinType.LEFT)
                        .condition("length(note) < weight % 12")
                        .where("note not like '%3'"));
        assertThat(counters.get("rows_joined_on_codes")).isPositive();
    }

    @Test
    void otherKeysAreOnlyHashedByTheirCodes() {
        assertThat(compare(ROOMY, lookup(KEYS, 2), join -> join.on("key"))).containsEntry("rows_joined_on_codes", 0L);
        assertThat(compare(ROOMY, lookup(KEYS, 1), join -> join.on("key").nullsEqual(true)))
                .containsEntry("rows_joined_on_codes", 0L);
        compare(
                ROOMY,
                table(draw(KEYS, row -> key(row)), draw(KEYS, row -> "note " + row)),
                join -> join.on("key", "note").type(JoinType.FULL));
    }

    @Test
    void codesPassThroughOneJoinToAPreparedTable() {
        try (JoinEngine engine = JoinEngine.builder().threads(2).build();
                var prepared = engine.prepare(lookup(KEYS, 1), "key")) {
            Table notes = Table.builder()
                    .column(
                            "note",
                            Column.ofStrings(IntStream.range(0, KEYS)
                                    .mapToObj(note -> "note " + note)
                                    .toArray(String[]::new)))
                    .build();
            JoinMonitor monitor = new JoinMonitor();
            Function<Source, List<@Nullable Number>> totals =
                    rows -> engine.join(engine.join(rows, notes).on("note"), prepared)
                            .on("key")
                            .monitor(monitor)
                            .totals("count(*)", "sum(weight * length(key))");
            assertThat(totals.apply(sameRows)).isEqualTo(totals.apply(files));
            assertThat(monitor.statistics().orElseThrow().counters().get("rows_joined_on_codes"))
                    .isPositive();
        }
    }

    @Test
    void encodedRowsSpill() {
        assertThat(compare(
                                8 << 20,
                                lookup(KEYS, 1),
                                join -> join.on("key").type(JoinType.FULL).algorithm(Algorithm.GRACE))
                        .get("rows_spilled"))
                .isPositive();
    }

    @Test
    void codesServeUnderASmallLimit() {
        assertThat(compare(8 << 20, lookup(KEYS, 1), join -> join.on("key")).get("rows_joined_on_codes"))
                .isPositive();
    }

    private static Map<String, Long> compare(long limit, Table right, UnaryOperator<Join> description) {
        Path result = folder.resolve("result.parquet");
        JoinMonitor monitor = new JoinMonitor();
        try (JoinEngine engine =
                JoinEngine.builder().threads(2).memoryLimit(limit).build()) {
            description
                    .apply(engine.join(files, right))
                    .monitor(monitor)
                    .writeTo(Parquet.standard().write(result));
        }
        try (JoinEngine engine = JoinEngine.builder().threads(2).build();
                Table expected = description.apply(engine.join(sameRows, right)).toTable();
                Table actual = engine.load(Parquet.standard().read(result))) {
            assertThat(expected.rowCount()).isPositive();
            assertThat(sorted(actual)).isEqualTo(sorted(expected));
        }
        return monitor.statistics().orElseThrow().counters();
    }

    private static List<String> sorted(Table rows) {
        return rows.stream().map(Object::toString).sorted().toList();
    }

    /** Keys of each kind of word: empty, integers, short text, and text that is hashed inline or by the library. */
    private static String key(int number) {
        return switch (number % 4) {
            case 0 -> number % 100 == 0 ? "" : Integer.toString(number);
            case 1 -> "k" + number;
            case 2 -> "a longer key " + number;
            default -> "é".repeat(40) + number;
        };
    }

    /** One in 30 is null. */
    private static List<@Nullable String> draw(int rows, IntFunction<String> value) {
        return IntStream.range(0, rows)
                .mapToObj(row -> RANDOM.nextInt(30) == 0 ? null : value.apply(row))
                .toList();
    }

    private static Table lookup(int size, int copies) {
        List<@Nullable String> keys = new ArrayList<>();
        Collections.nCopies(
                        copies,
                        IntStream.range(0, size)
                                .mapToObj(DictionaryJoinTest::key)
                                .distinct()
                                .toList())
                .forEach(keys::addAll);
        keys.add(null);
        return Table.builder()
                .column("key", Column.ofStrings(keys.toArray(String[]::new)))
                .column(
                        "weight",
                        Column.ofLongs(LongStream.range(0, keys.size()).toArray()))
                .build();
    }

    private static Table table(List<@Nullable String> keys, List<@Nullable String> notes) {
        return Table.builder()
                .column("key", Column.ofStrings(keys.toArray(String[]::new)))
                .column("note", Column.ofStrings(notes.toArray(String[]::new)))
                .build();
    }

    private static Source parquetFile(Path file, Table rows) {
        try (JoinEngine engine = JoinEngine.builder().threads(1).build()) {
            engine.sql("select * from t", Map.of("t", rows))
                    .writeTo(Parquet.standard().write(file));
        }
        return Parquet.standard().read(file);
    }

    private static Source arrowFile(Path file, List<@Nullable String> keys, List<@Nullable String> notes)
            throws IOException {
        try (BufferAllocator allocator = new RootAllocator();
                var dictionaries = new DictionaryProvider.MapDictionaryProvider();
                VectorSchemaRoot root = VectorSchemaRoot.of(
                        encode("key", keys, dictionaries, allocator), encode("note", notes, dictionaries, allocator));
                var writer = new ArrowFileWriter(
                        root,
                        dictionaries,
                        FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE))) {
            writer.writeBatch();
        }
        return Arrow.standard().read(file);
    }

    private static FieldVector encode(
            String name,
            List<@Nullable String> values,
            DictionaryProvider.MapDictionaryProvider into,
            BufferAllocator allocator) {
        Dictionary dictionary = new Dictionary(
                vector(
                        name,
                        values.stream()
                                .filter(value -> value != null)
                                .distinct()
                                .toList(),
                        allocator),
                new DictionaryEncoding(into.getDictionaryIds().size(), false, new ArrowType.Int(16, true)));
        into.put(dictionary);
        try (VarCharVector plain = vector(name, values, allocator)) {
            return (FieldVector) DictionaryEncoder.encode(plain, dictionary);
        }
    }

    private static VarCharVector vector(String name, List<@Nullable String> values, BufferAllocator allocator) {
        VarCharVector vector = new VarCharVector(name, allocator);
        for (int row = 0; row < values.size(); row++) {
            if (values.get(row) != null) {
                vector.setSafe(row, values.get(row).getBytes(UTF_8));
            }
        }
        vector.setValueCount(values.size());
        return vector;
    }
}
