package dev.tenon.parquet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tenon.memory.Column;
import dev.tenon.memory.DataType;
import dev.tenon.memory.Source;
import dev.tenon.memory.Table;
import dev.tenon.memory.TenonException;
import dev.tenon.memory.internal.type.TypeAnnotation;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class WriteTest extends ParquetHarness {
    @Test
    void everyTypeSurvivesACopyByDuckDb() throws SQLException {
        Table table = everyType(3001);
        Path file = folder.resolve("out.parquet");
        write(table, Parquet.standard().write(file), 1, 128 << 10, MIB);
        assertThat(rows(Parquet.standard().read(file))).isEqualTo(rows(table));
        assertThat(rows(exported("copy.parquet", "FROM " + literal(file)))).isEqualTo(rows(table));
    }

    @Test
    void cellsComeBackWithTheirNotation() {
        assertCellsComeBack(Parquet.standard()::write, Parquet.standard()::read);
    }

    @Test
    void givesTimestampsTheirConvertedTypeAndTheWriterAVersion() throws SQLException {
        Table.Builder table = Table.builder();
        for (TimeUnit unit :
                List.of(TimeUnit.SECONDS, TimeUnit.MILLISECONDS, TimeUnit.MICROSECONDS, TimeUnit.NANOSECONDS)) {
            table.column(unit.name(), Column.ofValues(DataType.timestamp(unit), List.of(Instant.EPOCH)));
        }
        Path file = folder.resolve("out.parquet");
        write(table.build(), Parquet.standard().write(file));
        assertThat(duckDb("SELECT string_agg(coalesce(converted_type, '-'), ' ') FROM parquet_schema(" + literal(file)
                        + ") WHERE type = 'INT64'"))
                .isEqualTo("TIMESTAMP_MILLIS TIMESTAMP_MILLIS TIMESTAMP_MICROS -");
        assertThat(duckDb("SELECT created_by FROM parquet_file_metadata(" + literal(file) + ")"))
                .matches("Tenon version \\d+\\.\\d+\\.\\d+.*");
    }

    @Test
    void hundredsOfColumnsShareOneBuffer() throws SQLException {
        Path file = folder.resolve("wide.parquet");
        write(wideTable(500, 1000), Parquet.standard().write(file), 2, MIB, 2 * MIB + MIB / 2);
        assertThat(duckDb("SELECT count(*) || ' ' || count(DISTINCT c499) FROM " + literal(file)
                        + " WHERE c0 IS NOT DISTINCT FROM c499"))
                .isEqualTo("1000 942");
    }

    @Test
    void writersTakeTurnsAtLongValues() throws SQLException {
        byte[] value = new byte[1 << 20];
        new Random(1).nextBytes(value);
        Table table = Table.builder()
                .column("v", Column.ofValues(DataType.BINARY, Collections.nCopies(32, value)))
                .build();
        Path file = folder.resolve("long.parquet");
        write(table, Parquet.standard().write(file), 16, MIB, 6 * MIB);
        assertThat(duckDb("SELECT sum(octet_length(v)) || ' ' || count(DISTINCT v) FROM " + literal(file)))
                .isEqualTo((32 << 20) + " 1");
    }

    @ParameterizedTest
    @EnumSource(Parquet.Codec.class)
    void carriedTypesComeBack(Parquet.Codec codec) throws SQLException {
        Table table = carriedTypes(3001);
        Path file = folder.resolve("out.parquet");
        write(table, Parquet.standard().codec(codec).write(file), 1, 128 << 10, MIB);
        assertSameTable(Parquet.standard().read(file), table);
        assertThat(duckDb("SELECT string_agg(DISTINCT compression) FROM parquet_metadata(" + literal(file) + ")"))
                .isEqualTo(codec.name());
    }

    @Test
    void dictionariesHoldRepeatedValuesAndGiveWayToPlainPages() throws SQLException, IOException {
        String query =
                "SELECT i % 3 AS few, 'key' || hash(i) % 9000 AS many, hash(i) AS distinct_ones, if(i < 60000, 7, i) AS late, i // 1000 AS runs, hash(i // 1500, i % 500) AS echoes FROM range(200000) rows(i)";
        Source source = exported("in.parquet", query);
        Path file = folder.resolve("out.parquet");
        write(source, Parquet.standard().write(file), 1, 32 * MIB, 32 * MIB);
        assertThat(duckDb("SELECT string_agg(path_in_schema, ' ' ORDER BY column_id) FROM parquet_metadata("
                        + literal(file) + ") WHERE dictionary_page_offset > 0"))
                .isEqualTo("few many late runs");
        assertThat(duckDb("SELECT count(*) FROM ((" + query + ") EXCEPT ALL FROM " + literal(file) + ")"))
                .isEqualTo("0");
        assertThat(rows(Parquet.standard().read(file))).isEqualTo(rows(source));
        assertThat((double) Files.size(file)).isLessThan(1.15 * (double) Files.size(folder.resolve("in.parquet")));
    }

    /** Each row group of the input has its own dictionary or none, and together they outgrow that of the output. */
    @ParameterizedTest
    @ValueSource(ints = {256 << 10, 32 << 20})
    void encodedStringsKeepTheirValuesAndBounds(int bufferBytes) throws SQLException {
        String query = """
                SELECT i, if(i % 7 = 0, NULL, ['', 'a', 'a longer value'][1 + i % 3]) AS few,
                    CASE i // 2048 % 5 WHEN 3 THEN 'plain ' || i WHEN 4 THEN NULL
                        ELSE lpad((i // 2048)::TEXT, 3, '0') || repeat('x', 50 + i % 2 * 2000) || hash(i) % 60 END AS changing
                FROM range(40000) rows(i)""";
        Source source = Parquet.standard().read(export(folder.resolve("in.parquet"), query, "ROW_GROUP_SIZE 2048"));
        Path file = folder.resolve("out.parquet");
        write(source, Parquet.standard().write(file), 1, bufferBytes, 32 * MIB);
        assertThat(rows(Parquet.standard().read(file))).isEqualTo(rows(source));
        String digest = "SELECT count(*) || ' ' || sum(hash(i, few, changing)) FROM ";
        for (String filter : List.of("", " WHERE few = ''", " WHERE changing >= '011' AND changing < '016'")) {
            assertThat(duckDb(digest + literal(file) + filter)).isEqualTo(duckDb(digest + "(" + query + ")" + filter));
        }
    }

    @Test
    void pagesThatSnappyBarelyShrinksAreStoredUntilOneCompressesAgain() throws SQLException, IOException {
        String query = "SELECT if(i < 30000, md5(i::TEXT), repeat('x', 200) || i) AS text FROM range(60000) rows(i)";
        Path file = folder.resolve("out.parquet");
        write(exported("in.parquet", query), Parquet.standard().write(file), 1, 32 * MIB, 32 * MIB);
        assertThat(duckDb("SELECT count(*) FROM ((" + query + ") EXCEPT ALL FROM " + literal(file) + ")"))
                .isEqualTo("0");
        assertThat(rows(Parquet.standard().read(file), MIB)).hasSize(60_000);
        assertThat(Files.size(file)).isBetween(Files.size(folder.resolve("in.parquet")), 2 * MIB);
    }

    @Test
    void aDictionaryIsTriedAgainAfterRowGroupsThatHadNoUseForOne() throws SQLException {
        String query = "SELECT hash(i) AS noise, hash(if(i < 60000, i, i % 50)) AS late FROM range(200000) rows(i)";
        Path file = folder.resolve("out.parquet");
        write(exported("in.parquet", query), Parquet.standard().write(file), 1, MIB / 4, 32 * MIB);
        assertThat(duckDb("SELECT arg_max(dictionary_page_offset IS NOT NULL, row_group_id) || ' ' || arg_min("
                        + "dictionary_page_offset IS NOT NULL, row_group_id) FROM parquet_metadata(" + literal(file)
                        + ") WHERE path_in_schema = 'late'"))
                .isEqualTo("true false");
    }

    /** Such a file starts on its way to disk while it is written. */
    @Test
    void aLargeResultReplacesAFile() throws IOException {
        byte[] noise = new byte[1 << 20];
        new Random(1).nextBytes(noise);
        Path file = Files.writeString(folder.resolve("out.parquet"), "old");
        Table table = Table.builder()
                .column("noise", Column.ofValues(DataType.BINARY, Collections.nCopies(40, noise)))
                .build();
        write(table, Parquet.standard().write(file));
        assertThat(Files.size(file)).isGreaterThan(40 * MIB);
        assertThat(rows(Parquet.standard().read(file))).isEqualTo(rows(table));
    }

    @Test
    void unsignedBoundsHaveNoSign() throws SQLException {
        Path file = folder.resolve("out.parquet");
        write(carriedTypes(9), Parquet.standard().write(file));
        assertThat(duckDb(
                        "SELECT string_agg(stats_min_value || ' ' || stats_max_value, ' ' ORDER BY column_id) FROM parquet_metadata("
                                + literal(file) + ") WHERE path_in_schema IN ('uint32', 'uint64')"))
                .isEqualTo("2147483645 2147483653 9223372036854775805 9223372036854775813");
    }

    @Test
    void refusesWhatParquetCannotHoldAndLeavesNoFile() {
        Map<String, Column> refused = Map.of(
                "write Arrow", Column.ofValues(DataType.INTERVAL, List.of("PT-1S")),
                "without fields", Column.ofValues(DataType.struct(List.of()), List.of(Map.of())),
                "no uuid",
                        Column.ofValues(
                                TypeAnnotation.annotate(DataType.STRING, TypeAnnotation.Tag.UUID), List.of("none")),
                "no uint8", Column.ofValues(new TypeAnnotation.Unsigned(8).type(), List.of(-1)),
                "Column.ofValues",
                        Column.ofVariable(
                                DataType.list(DataType.STRING),
                                1,
                                MemorySegment.ofArray(new int[] {0, 5}),
                                MemorySegment.ofArray(new byte[] {1, 99, 0, 0, 0})));
        refused.forEach((words, column) -> assertThatThrownBy(() -> write(
                        Table.builder().column("c", column).build(),
                        Parquet.standard().write(folder.resolve("out"))))
                .isInstanceOf(TenonException.class)
                .hasMessageContaining(words));
        assertThat(folder).isEmptyDirectory();
    }
}
