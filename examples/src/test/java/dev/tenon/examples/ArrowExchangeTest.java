package dev.tenon.examples;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tenon.arrow.Arrow;
import dev.tenon.engine.Cursor;
import dev.tenon.engine.JoinEngine;
import dev.tenon.memory.Source;
import dev.tenon.memory.Table;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.LongStream;
import org.apache.arrow.c.ArrowArrayStream;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.RootAllocator;
import org.apache.arrow.vector.ipc.ArrowReader;
import org.duckdb.DuckDBConnection;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** It lives here because this module sees both the engine and Arrow. Closing the allocator fails on a leak. */
class ArrowExchangeTest {
    private static final List<Item> ITEMS = LongStream.range(0, 5000)
            .mapToObj(id -> new Item(
                    id,
                    id % 3 == 0 ? null : "n" + id,
                    BigDecimal.valueOf(id, 2),
                    LocalDate.ofEpochDay(id),
                    id % 2 == 0,
                    List.of((int) id)))
            .toList();

    private final Arrow arrow = Arrow.standard();
    private final BufferAllocator allocator = new RootAllocator();
    private final JoinEngine engine = JoinEngine.builder().build();

    record Item(long id, String name, BigDecimal price, LocalDate day, boolean even, List<Integer> parts) {}

    @AfterEach
    void freesEverything() {
        assertThat(engine.memoryInUse()).isZero();
        engine.close();
        allocator.close();
    }

    private Cursor all(Source source) {
        return engine.sql("select * from t order by id", Map.of("t", source)).open();
    }

    @Test
    void rowsPassThroughTheCInterfaceUnchanged() throws IOException {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment stream = arena.allocate(40, 8);
            assertThatThrownBy(() -> arrow.importStream(stream, allocator)).hasMessageContaining("never filled");
            arrow.exportStream(all(Table.ofRecords(Item.class, ITEMS)), allocator, stream);
            try (ArrowReader imported = arrow.importStream(stream, allocator)) {
                assertThat(all(arrow.read(imported)).stream(Item.class).toList())
                        .isEqualTo(ITEMS);
            }
            assertThatThrownBy(() -> arrow.importStream(stream, allocator)).hasMessageContaining("released");
            assertThatThrownBy(() ->
                            arrow.exportStream(all(Table.ofRecords(Item.class, ITEMS)), allocator, stream.asSlice(8)))
                    .hasMessageContaining("40 bytes");
        }
    }

    @Test
    void duckDbReadsAnExportedStream() throws SQLException {
        Properties offline = new Properties();
        offline.setProperty("autoinstall_known_extensions", "false");
        try (ArrowArrayStream stream = ArrowArrayStream.allocateNew(allocator);
                Connection duckDb = DriverManager.getConnection("jdbc:duckdb:", offline);
                Statement statement = duckDb.createStatement()) {
            arrow.exportStream(
                    all(Table.ofRecords(Item.class, ITEMS)),
                    allocator,
                    MemorySegment.ofAddress(stream.memoryAddress()));
            duckDb.unwrap(DuckDBConnection.class).registerArrowStream("items", stream);
            try (ResultSet totals = statement.executeQuery(
                    "select concat_ws(' ', count(name), sum(price), max(day), sum(parts[1])) from items")) {
                assertThat(totals.next()).isTrue();
                assertThat(totals.getString(1)).isEqualTo("3333 124975.00 " + LocalDate.ofEpochDay(4999) + " 12497500");
            }
        }
    }

    @Test
    void closingAReaderEarlyStopsItsJoin() throws IOException {
        ArrowReader reader = arrow.reader(all(Table.ofRecords(Item.class, ITEMS)), allocator);
        assertThat(reader.loadNextBatch()).isTrue();
        assertThat(reader.getVectorSchemaRoot().getVector("name").getObject(1)).hasToString("n1");
        reader.close();

        assertThatThrownBy(reader::loadNextBatch).hasMessage("the reader is closed");
    }
}
