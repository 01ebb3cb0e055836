package dev.tenon.jdbc;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tenon.engine.JoinEngine;
import dev.tenon.engine.JoinMonitor;
import dev.tenon.engine.JoinType;
import dev.tenon.engine.Query;
import dev.tenon.memory.Column;
import dev.tenon.memory.DataException;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.Row;
import dev.tenon.memory.Source;
import dev.tenon.memory.Table;
import dev.tenon.parquet.Parquet;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.api.io.TempDir;

/** {@code .ci/postgres} starts a server and names it. The module's tests have a heap of 128 MB. */
@EnabledIfEnvironmentVariable(
        named = "TENON_POSTGRES",
        matches = ".+",
        disabledReason = "needs PostgreSQL: run it through .ci/postgres")
class PostgreSqlTest {
    private static final String URL = System.getenv("TENON_POSTGRES");

    /** A value as PostgreSQL reads it, and as Tenon should give it. */
    private record Case(String type, String literal, String tenonType, Object value) {}

    private static final List<Case> CASES = List.of(
            new Case("boolean", "true", "boolean", true),
            new Case("smallint", "-32768", "int16", -32768L),
            new Case("integer", "2147483647", "int32", 2147483647L),
            new Case("bigint", "-9223372036854775808", "int64", Long.MIN_VALUE),
            new Case("real", "0.1", "float", 0.1f),
            new Case("double precision", "NaN", "double", Double.NaN),
            new Case("double precision", "0.30000000000000004", "double", 0.1 + 0.2),
            new Case("numeric(12,2)", "-19.9", "decimal(12,2)", new BigDecimal("-19.90")),
            new Case("numeric(38,10)", "1e27", "decimal(38,10)", new BigDecimal("1e27").setScale(10)),
            new Case("numeric(50,0)", "1e45", "decimal256(50,0)", new BigDecimal("1e45").setScale(0)),
            new Case(
                    "numeric",
                    "0.333333333333333333333333333333333333333333",
                    "cell",
                    "0.333333333333333333333333333333333333333333"),
            new Case("text", "é\"𝄞\\", "string", "é\"𝄞\\"),
            new Case("varchar(9)", "", "string", ""),
            new Case("char(3)", "a", "string", "a  "),
            new Case("bytea", "\\x00ff", "binary", new byte[] {0, -1}),
            new Case("date", "1582-10-10", "date", LocalDate.of(1582, 10, 10)),
            new Case("date", "0044-03-15 BC", "date", LocalDate.of(-43, 3, 15)),
            new Case("date", "infinity", "date", LocalDate.ofEpochDay(Integer.MAX_VALUE)),
            new Case("time", "23:59:59.999999", "time(6)", LocalTime.of(23, 59, 59, 999_999_000)),
            new Case("timetz", "10:00:00+02", "string", "10:00:00+02"),
            new Case(
                    "timestamp",
                    "2024-03-10 02:30:00.000001",
                    "timestamp(6)",
                    Instant.parse("2024-03-10T02:30:00.000001Z")),
            new Case(
                    "timestamptz",
                    "1969-12-31 23:59:59.5+05:30",
                    "timestamp(6)",
                    Instant.parse("1969-12-31T18:29:59.500Z")),
            new Case(
                    "timestamptz",
                    "-infinity",
                    "timestamp(6)",
                    Instant.ofEpochSecond(-Long.MAX_VALUE / 1_000_000, -Long.MAX_VALUE % 1_000_000 * 1000)),
            new Case("interval", "1 year 2 months -3 days -04:05:06.7", "interval", "P1Y2M-3DT-4H-5M-6.7S"),
            new Case("uuid", "00000000-0000-0001-0000-000000000002", "string", new UUID(1, 2).toString()),
            new Case("jsonb", "{\"a\": [1]}", "string", "{\"a\": [1]}"),
            new Case("inet", "192.0.2.1", "string", "192.0.2.1"),
            new Case("bit(3)", "101", "string", "101"),
            new Case("mood", "glad", "string", "glad"),
            new Case("integer[]", "{1,NULL}", "list(int32)", Arrays.asList(1L, null)),
            new Case("text[]", "{\"a,\\\"\",\"NULL\"}", "list(string)", List.of("a,\"", "NULL")),
            new Case("date[]", "{2020-02-29}", "list(date)", List.of(LocalDate.of(2020, 2, 29))),
            new Case("uuid[]", "{}", "list(string)", List.of()));

    private final String schema =
            "test_" + Long.toHexString(ThreadLocalRandom.current().nextLong());
    private final Jdbc database = Jdbc.of(URL + "&currentSchema=" + schema + "&ApplicationName=" + schema);

    @AutoClose
    private final JoinEngine engine =
            JoinEngine.builder().threads(2).memoryLimit(128 << 20).build();

    private Connection admin;

    @BeforeEach
    void createSchema() throws SQLException {
        admin = DriverManager.getConnection(URL + "&currentSchema=" + schema);
        execute("create schema " + schema);
    }

    @AfterEach
    void leavesNoConnection() throws Exception {
        try (Connection _ = admin) {
            // A server takes a moment to notice a closed connection. The test's timeout bounds this.
            while (all(Jdbc.of(admin).query("select 1 from pg_stat_activity where application_name = ?", schema))
                            .count()
                    > 0) {
                Thread.sleep(20);
            }
            execute("drop schema " + schema + " cascade");
        }
    }

    private void execute(String sql) throws SQLException {
        try (Statement statement = admin.createStatement()) {
            statement.execute(sql);
        }
    }

    private Query all(Source source) {
        return engine.sql("select * from t", Map.of("t", source));
    }

    private static Table ids(long... ids) {
        return Table.builder().column("id", Column.ofLongs(ids)).build();
    }

    @Test
    void everyCommonTypeArrivesRightAndIsWrittenBack() throws SQLException {
        execute("create type mood as enum ('glad'); create table typed as select 1 as id, "
                + IntStream.range(0, CASES.size())
                        .mapToObj(index ->
                                "'" + CASES.get(index).literal + "'::" + CASES.get(index).type + " as c" + index)
                        .collect(joining(", "))
                + "; insert into typed (id) values (2); create table alike (like typed)");
        engine.join(database.table("typed"), ids(1, 2)).on("id").writeTo(database.insertInto(schema, "alike"));
        engine.join(database.table("typed"), ids(1, 2)).on("id").writeTo(database.createTable("A \"new\"; table?"));

        for (Source source : List.of(
                database.query("select * from typed"), database.table("alike"), database.table("A \"new\"; table?"))) {
            List<Row> rows = engine.join(source, ids(1, 2)).on("id").orderBy("id").open().stream()
                    .toList();
            for (int index = 0; index < CASES.size(); index++) {
                Case expected = CASES.get(index);
                assertThat(rows.getFirst().get("c" + index)).as(expected.type).isEqualTo(expected.value);
                assertThat(rows.getLast().get("c" + index)).as(expected.type).isNull();
            }
        }
        assertThat(database.table("typed").schema().fields().stream()
                        .skip(1)
                        .map(field -> field.type().toString()))
                .containsExactlyElementsOf(CASES.stream().map(Case::tenonType).toList());
    }

    /** With {@code -Dtenon.thorough=true} there are ten million rows. */
    @Test
    void manyRowsJoinAParquetFileInASmallHeap(@TempDir Path folder) throws SQLException {
        long rows = Boolean.getBoolean("tenon.thorough") ? 10_000_000 : 200_000;
        long customers = rows / 10;
        assertThat(Runtime.getRuntime().maxMemory()).isLessThanOrEqualTo(128L << 20);
        execute("create unlogged table orders as select id, (id * 7 % " + customers
                + ")::integer as customer, (id % 1000 / 100.0)::numeric(12,2) as total,"
                + " date '2000-01-01' + (id % 999)::integer as day, 'note number ' || id as note from generate_series(0::bigint, "
                + (rows - 1) + ") id");
        Path file = folder.resolve("customers.parquet");
        all(database.query(
                        "select id as customer, 'name ' || id as name from generate_series(0, ?::integer) id",
                        customers - 1))
                .writeTo(Parquet.standard().write(file));

        LongAdder right = new LongAdder();
        LongAdder ids = new LongAdder();
        engine.join(database.table("orders"), Parquet.standard().read(file))
                .on("customer")
                .select("id", "total", "day", "note", "name")
                .forEach(() -> batch -> {
                    for (int row = 0; row < batch.size(); row++) {
                        long id = batch.getLong(0, row);
                        ids.add(id);
                        right.add(
                                batch.getDecimal(1, row).compareTo(BigDecimal.valueOf(id % 1000, 2)) == 0
                                                && batch.get(2, row)
                                                        .equals(LocalDate.of(2000, 1, 1)
                                                                .plusDays(id % 999))
                                                && batch.getString(3, row).equals("note number " + id)
                                                && batch.getString(4, row).equals("name " + id * 7 % customers)
                                        ? 1
                                        : 0);
                    }
                });
        assertThat(right.sum()).isEqualTo(rows);
        assertThat(ids.sum()).isEqualTo(rows * (rows - 1) / 2);
    }

    @Test
    void longRowsAreFetchedFewAtATimeEvenIfTheyAreNotUsed() {
        Source documents = database.query("select id, repeat('x', 1000000) as body from generate_series(1, 200) id");

        assertThat(engine.join(documents, ids(200)).on("id").type(JoinType.LEFT).totals("sum(id)"))
                .containsExactly(BigDecimal.valueOf(20_100));
    }

    @Test
    void aTableIsAskedOnlyForTheColumnsAndTheRangeThatAreWanted() throws SQLException {
        // Reading the last column, or a note outside the range, would fail.
        execute(
                "create table t as select id, date '2020-01-01' + id as day, 'n' || id % 2 as kind from generate_series(1, 9000) id;"
                        + "create view v as select id, day, kind, (1 / (id between 10 and 19 and kind = 'n1')::integer) as note, 1 / (id - id) as broken from t");

        assertThat(engine.join(database.table("v"), ids(10, 15, 19, 21))
                        .on("id")
                        .where("day < date '2020-01-21' and kind = 'n1'")
                        .totals("sum(note)"))
                .containsExactly(BigDecimal.TWO);
    }

    @Test
    void cancellingEndsAQueryThatIsStillRunning() throws Exception {
        JoinMonitor monitor = new JoinMonitor();
        Query sleeping =
                all(database.query("select 1 as id from pg_sleep(600)")).monitor(monitor);
        CompletableFuture<Long> run = CompletableFuture.supplyAsync(sleeping::count, Thread.ofPlatform()::start);
        while (all(Jdbc.of(admin)
                                .query(
                                        "select 1 from pg_stat_activity where application_name = ? and wait_event = 'PgSleep'",
                                        schema))
                        .count()
                == 0) {
            Thread.sleep(20);
        }
        monitor.cancel();

        assertThatThrownBy(run::join).hasRootCauseInstanceOf(CancellationException.class);
    }

    @Test
    void aFailedJoinLeavesNoTable() {
        Source failing = database.query("select 1 / (5000 - id) as id from generate_series(1, 9000) id");

        assertThatThrownBy(() -> all(failing).writeTo(database.createTable("never")))
                .isInstanceOf(DataException.class)
                .hasMessageContaining("division by zero");
        assertThatThrownBy(() -> database.table("never"))
                .isInstanceOf(InvalidJoinException.class)
                .hasMessageContaining("does not exist");
    }
}
