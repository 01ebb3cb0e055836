package dev.tenon.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.jr.ob.JSON;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code tenon sql --estimate} with its output piped. */
class SqlEstimateTest extends WithFiles {
    private static final String SALES = Sales.HEADER + new Sales().next(40_000);
    private static final String STAR = " from sales join shops using (shop) join lands using (city) ";

    private Path lands;

    @BeforeEach
    void writeStar() {
        left(SALES);
        right(Sales.SHOPS);
        lands = file("lands.csv", "city,land\nOslo,NO\nRome,IT\n");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "select sum(amount) as total, land, count(*) / 2 as half" + STAR + "group by land order by land desc",
                "select count(*) as n" + STAR + "group by land order by n",
                "select count(*) as n" + STAR + "having n < 0"
            })
    void endsWithWhatTheQueryGivesWithoutEstimates(String query) {
        List<String> exact = sql(query).lines();
        assertThat(sql(query, "--estimate").lines()).isEqualTo(exact);
        assertThat(sql(query, "--format", "table").lines()).hasSize(exact.size() + 3);
        assertThat(sql(query, "--until-read", "10%", "--format", "table").out()).contains("Not exact");
    }

    @Test
    void stopsEarlyWithTheColumnsInTheQuerysOrder() {
        Call call =
                sql("select avg(amount) as mean, land" + STAR + "group by land order by land", "--until-read", "20%");
        assertThat(call.status()).isZero();
        assertThat(call.out())
                .matches("mean,mean_low,mean_high,land,exact\n([\\d.]+,){3}IT,false\n([\\d.]+,){3}NO,false\n");
        assertThat(call.err())
                .containsPattern("an estimate from [\\d.]+% of left.csv and all of 2 other tables, with 95% intervals");
    }

    @ParameterizedTest
    @ValueSource(strings = {"--format=jsonl", "--jsonl"})
    void describesEachSnapshotInJson(String format) throws IOException {
        List<String> lines = sql(
                        "select land, count(*) as n, max(amount) as most" + STAR + "group by land",
                        "--anytime",
                        "--confidence",
                        "0.9",
                        format)
                .lines();
        Map<String, Object> early = JSON.std.mapFrom(lines.get(lines.size() - 2));
        assertThat(early)
                .containsEntry("exact", false)
                .containsEntry("confidence", 0.9)
                .containsEntry("anytime", true)
                .containsEntry("key_names", List.of("land"))
                .containsEntry("value_names", List.of("n", "most"));
        assertThat((List<?>) early.get("inputs")).hasSize(3);
        assertThat(early.get("groups")).asString().contains("why=a sample says nothing of the extremes");
        assertThat(JSON.std.mapFrom(lines.getLast())).containsEntry("exact", true);
    }

    @Test
    void spellsBinaryKeysAsAnExactResultDoes() throws SQLException {
        Path blobs = folder.resolve("blobs.parquet");
        try (DuckDb duck = new DuckDb()) {
            duck.run("copy (select 'a\\xFF'::blob as b) to " + DuckDb.literal(blobs));
        }
        String query = "select b, count(*) as n from " + DuckDb.literal(blobs) + " group by b";
        assertThat(sql(query, "--estimate").lines())
                .isEqualTo(sql(query).lines())
                .contains("a\\xFF,1");
        assertThat(sql(query, "--format", "jsonl").lines().getLast()).contains("\"key\":[\"a\\\\xFF\"]");
    }

    @Test
    void estimatesAPipeThatIsVouchedFor() {
        String query = "select count(*) as n from '-' sales join shops using (shop)";
        assertThat(Call.withInput(
                                SALES,
                                "sql",
                                query,
                                "--input",
                                "shops=" + right,
                                "--random-order",
                                40_000,
                                "--format",
                                "jsonl")
                        .lines())
                .anyMatch(line -> line.matches(".*\"exact\":false.*\"low\":[34]\\d{4}.*"));
        Call.withInput(SALES, "sql", query, "--input", "shops=" + right, "--until-read", "5%")
                .assertFails(2, "--random-order ROWS");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        select land from lands     | --estimate                | aggregate
        select count(*) from lands | --estimate --count        | select count(*) instead
        select count(*) from lands | --until-time 1s -o x.csv  | --until-time asks for estimates
        select count(*) from lands | --format csv --jsonl      | leave it or --format out
        """)
    void refusesWhatCannotBeEstimated(String query, String options, String remedy) {
        sql(query, (Object[]) options.split(" ", -1)).assertFails(2, remedy);
    }

    private Call sql(String query, Object... options) {
        return Call.of(
                "sql",
                query,
                "--input",
                "sales=" + left,
                "--input",
                "shops=" + right,
                "--input",
                "lands=" + lands,
                options);
    }
}
