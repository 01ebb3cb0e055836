package dev.tenon.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AsOfCommandTest extends WithFiles {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            25 | 10 20 30      | --direction backward                          | 2
            25 | 10 20 30      | --direction forward                           | 3
            25 | 30 20 10      | --direction nearest                           | 2
            20 | 10 20 20 30   | --direction forward                           | 3
            20 | 10 20 20 30   | --match first                                 | 2
            20 | 10 20 30      | --strict                                      | 1
            30 | 10 20         | --direction nearest --tolerance 1             |
            10 | 1 10 11       | --direction nearest --strict                  | 3
            10 | 9 NA 100      | --tolerance 1                                 | 1
            1.5 | 1.25 1.50 1.6 | --tolerance 0                                | 2
            2024-03-01 | 2024-02-27 2/28/2024 2024-03-02 | --tolerance 2d      | 2
            2024-03-01 | 2024-02-27 2024-03-02           | --tolerance 2d      |
            2024-03-01T12:00Z | 2024-03-01T12:30+01:00 2024-03-01T11:15Z | --direction nearest | 1
            """)
    void findsTheClosestValue(String sought, String values, String options, Integer row) {
        left("t\n" + sought + "\n");
        String[] each = values.split(" ", -1);
        right(IntStream.range(0, each.length)
                .mapToObj(i -> each[i] + "," + (i + 1) + "\n")
                .collect(Collectors.joining("", "t,row\n", "")));

        Call call = join("--asof", "t", "--type", "left", "--select", "left.t,row", options.split(" "));
        assertThat(call.out().lines()).containsExactly("t,row", sought + "," + Objects.toString(row, ""));
    }

    @Test
    void givesBothTimesAndTheKeyOnce() {
        left("symbol,time\nA,5\nB,5\nC,5\n");
        right("symbol,time,bid\nA,4,1.0\nB,6,2.0\nA,3,3.0\n");
        join("--on", "symbol", "--asof", "time").assertRows("symbol,time,time_right,bid", "A,5,4,1.0");
    }

    @Test
    void aFilterSeesTheClosestRowAndAConditionHelpsToChooseIt() {
        left("t\n5\n");
        right("u,kind\n3,good\n4,bad\n");
        join("--asof", "t=u", "--where", "kind = 'good'").assertRows("t,u,kind");
        join("--asof", "t=u", "--condition", "kind = 'good'").assertRows("t,u,kind", "5,3,good");
    }

    @Test
    void cellsOfTwoKindsAreAnErrorThatNamesItsLine() {
        left("t\n2024-01-01\n");
        right("t\n5\n");
        join("--asof", "t").assertFails(1, "left.csv, line 2", "'2024-01-01'", "is not a number");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --asof id --type full                  | an inner or a left join
            --asof id --tolerance -1               | is not a tolerance
            --asof id --tolerance 2months          | is not a tolerance
            --asof number(id) --tolerance 5s       | leave its unit out
            --asof timestamp(id) --tolerance 5     | needs a unit
            --asof text(id) --direction nearest    | needs numbers or times
            --asof nope                            | has no column 'nope'
            --asof (1)                             | not a constant
            --on id --strict                       | belong to an as-of join
            --on id --type cross                   | takes no key
            --condition age<least --validate 1:1   | the join has none
            --on id --indicator name               | give the indicator another name
            """)
    void refusesAWrongCall(String options, String words) {
        join((Object[]) options.split(" ")).assertFails(2, words);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            select l.id, r.n from %s l asof join %s r on l.k = r.k and l.t >= r.t
            select l.id, r.n from %s l asof left join %s r on r.t > l.t and r.k = l.k where r.n is null or r.n > 3
            select l.id, t, r.n from %s l asof left join %s r using (k, t)
            select r.k, count(*) from %s l asof join %s r on l.t < r.t where r.k = 1 group by all
            select l.id, r.n, o.n from %1$s l asof join %2$s r on l.t >= r.t join %2$s o on o.n = l.id
            select l.id, r.n from %s l full join %s r on l.t between r.t and r.t + 9
            select l.id, r.n, o.n from %1$s l, %2$s r, %2$s o where abs(l.t - r.t) < 4 and o.t between r.t - 8 and r.t
            select l.id, r.n from %s l left join %s r on l.id = r.n or l.t = r.t
            select id from %s l where not exists (select 1 from %s r where r.k = l.k and r.t > l.t + 5)
            """)
    void sqlGivesTheRowsOfDuckDb(String query) throws SQLException {
        Path lefts = folder.resolve("l.parquet");
        Path rights = folder.resolve("r.parquet");
        Path result = folder.resolve("result.parquet");
        String sql = query.formatted(DuckDb.literal(lefts), DuckDb.literal(rights));
        try (DuckDb duck = new DuckDb()) {
            duck.run("copy (select i as id, i % 4 as k, nullif(i * 37 % 2111, 37) as t from range(600) t(i)) to "
                    + DuckDb.literal(lefts));
            duck.run("copy (select i as n, i % 3 as k, nullif(i * 53 % 2003, 53) as t from range(400) t(i)) to "
                    + DuckDb.literal(rights));
            Call.of("sql", sql, "-o", result).lines();
            assertThat(duck.differences(sql, "from " + DuckDb.literal(result))).isZero();
        }
    }

    @Test
    void sqlNeedsOneInequality() {
        String tables = "select * from " + DuckDb.literal(left) + " l asof join " + DuckDb.literal(right) + " r on ";
        assertThat(Call.of("sql", tables + "l.id = r.id").err()).contains("exactly one inequality");
        assertThat(Call.of("sql", tables + "l.id < r.id and age < least").err()).contains("move the others to WHERE");
    }
}
