package dev.tenon.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tenon.engine.JoinEngine;
import dev.tenon.engine.Query;
import dev.tenon.memory.Column;
import dev.tenon.memory.DataException;
import dev.tenon.memory.DataType;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.Source;
import dev.tenon.memory.Table;
import dev.tenon.memory.TenonException;
import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class SqliteTest {
    private static final String AWKWARD = "a \"b\"; drop table t; --?";

    @AutoClose
    private final JoinEngine engine = JoinEngine.builder().threads(2).build();

    @AutoClose
    private Connection connection;

    private Jdbc database;

    private record Item(
            long id,
            Boolean flag,
            Double real,
            String text,
            BigDecimal price,
            LocalDate day,
            LocalTime time,
            Instant instant) {}

    @BeforeEach
    void connect() throws SQLException {
        connection = DriverManager.getConnection("jdbc:sqlite::memory:");
        database = Jdbc.of(connection);
    }

    private void execute(String sql) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.executeUpdate(sql);
        }
    }

    private Query all(Source source) {
        return engine.sql("select * from t", Map.of("t", source));
    }

    private static Table ids(long from, long to) {
        return Table.builder()
                .column("id", Column.ofLongs(LongStream.range(from, to).toArray()))
                .build();
    }

    @Test
    void recordsGoThroughANewTableUnchanged() throws SQLException {
        List<Item> items = LongStream.range(0, 5000)
                .mapToObj(id -> id % 5 == 0
                        ? new Item(id << 40, null, null, null, null, null, null, null)
                        : new Item(
                                id << 40,
                                id % 2 == 0,
                                id / 3.0,
                                "'); --" + id,
                                BigDecimal.valueOf(id * 1001, 2),
                                LocalDate.ofEpochDay(id),
                                LocalTime.ofSecondOfDay(id),
                                Instant.ofEpochMilli(id * 1_000_003)))
                .toList();
        all(Table.ofRecords(Item.class, items)).writeTo(database.createTable(AWKWARD));

        assertThat(all(database.table(AWKWARD)).open().stream(Item.class).toList())
                .isEqualTo(items);
        assertThat(database.table(AWKWARD).schema().field(4).type()).isEqualTo(DataType.decimal(7, 2));
        assertThat(connection.getAutoCommit()).isTrue();
    }

    @Test
    void oneConnectionServesBothSidesAndTheSink() throws SQLException {
        execute("create table t (id integer, \"" + AWKWARD.replace("\"", "\"\"") + "\" text)");
        all(ids(0, 9000)).writeTo(database.insertInto("t"));
        engine.join(database.table("t"), database.query("select id, id * 2 as twice from t where id >= ?", 8990))
                .on("id")
                .writeTo(database.createTable("main", "joined"));

        assertThat(database.table("joined").schema().names()).containsExactly("id", AWKWARD, "twice");
        assertThat(engine.join(database.table("joined"), ids(8999, 9000)).on("id").open().stream()
                        .map(row -> row.get("twice")))
                .containsExactly("17998");
        assertThat(all(database.query("select count(*) as n from t")).open().stream()
                        .map(row -> row.get("n", long.class)))
                .containsExactly(9000L);
    }

    @Test
    void aFailedWriteStoresNothingAndKeepsTheCallersTransaction() throws SQLException {
        execute("create table t (id integer check (id < 3000))");
        assertThatThrownBy(() -> all(ids(0, 4000)).writeTo(database.insertInto("t")))
                .isInstanceOf(TenonException.class)
                .hasMessageContainingAll("the table 't'", "CHECK", "no row was stored");
        assertThat(all(database.table("t")).count()).isZero();

        connection.setAutoCommit(false);
        all(ids(0, 2)).writeTo(database.insertInto("t"));
        assertThatThrownBy(() -> all(ids(0, 4000)).writeTo(database.insertInto("t")))
                .isInstanceOf(TenonException.class);
        assertThat(all(database.table("t")).count()).isEqualTo(2);
        connection.rollback();
        assertThat(all(database.table("t")).count()).isZero();
    }

    @Test
    void whatCannotBeReadIsNamed() throws SQLException {
        execute("create table t (id integer); insert into t values (1), ('two')");

        assertThatThrownBy(() -> engine.load(database.table("t")))
                .isInstanceOf(DataException.class)
                .hasMessageContainingAll("'id'", "'two'", "cast it");
        assertThatThrownBy(() -> database.table("missing"))
                .isInstanceOf(InvalidJoinException.class)
                .hasMessageContaining("no such table");
        assertThatThrownBy(() -> database.query("select 1", 1, 2)).isInstanceOf(InvalidJoinException.class);
        assertThatThrownBy(() -> database.query("delete from t")).isInstanceOf(InvalidJoinException.class);
        assertThatThrownBy(() -> Jdbc.of("jdbc:none://user:secret@").table("t"))
                .isInstanceOf(InvalidJoinException.class)
                .hasMessageContaining("No suitable driver")
                .satisfies(
                        thrown -> assertThat(thrown + " " + thrown.getCause()).doesNotContain("secret"));
        assertThat(all(database.query("select 1 from t")).count()).isEqualTo(2);
    }
}
