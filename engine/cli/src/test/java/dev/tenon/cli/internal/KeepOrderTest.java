package dev.tenon.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class KeepOrderTest extends WithFiles {
    private static final int ROWS = 120_000;
    private static final int KEYS = 40_000;

    /** Enough rows for several morsels, and for a right side that does not fit the least memory. */
    @ParameterizedTest
    @CsvSource({
        "2, 1g, left.csv",
        "7, 1g, parts",
        "3, 1g, left.jsonl",
        "1, 1g, left.parquet",
        "3, 1g, left.arrow",
        "3, 1g, -",
        "2, 8m, left.csv"
    })
    void aLookupGivesEveryLeftRowOnceInOrderAndUnchanged(int threads, String memory, String input) throws IOException {
        List<String> rows = IntStream.range(0, ROWS)
                .mapToObj(row -> "0%d,%s,\"1.50, \"\"%d\"\"\""
                        .formatted(row, row % 11 == 0 ? "" : "k" + row * 7919L % (2 * KEYS), row))
                .toList();
        String text = lines("id,key,note", rows);
        left(text);
        right(lines(
                "key,value",
                IntStream.range(0, 3 * KEYS)
                        .mapToObj(row -> "k" + row % KEYS + ",v" + row)
                        .toList()));
        Path source = input.equals("-") ? Path.of(input) : folder.resolve(input);
        if (input.equals("parts")) {
            Files.createDirectory(source);
            IntStream.range(0, 6)
                    .forEach(part -> file(
                            "parts/" + part + ".csv",
                            lines("id,key,note", rows.subList(part * ROWS / 6, (part + 1) * ROWS / 6))));
        } else if (input.startsWith("left.") && !source.equals(left)) {
            Call.of("sql", "select * from " + DuckDb.literal(left), "--threads", 1, "-o", source)
                    .lines();
        }

        Path stats = folder.resolve("stats.json");
        List<String> joined = Call.withInput(
                        text,
                        "join",
                        source,
                        right,
                        "--on",
                        "key",
                        "--type",
                        "left",
                        "--keep-order",
                        "--match",
                        "first",
                        "--threads",
                        threads,
                        "--memory",
                        memory,
                        "--stats",
                        stats)
                .lines();

        assertThat(joined).hasSize(ROWS + 1);
        for (int row = 0; row < ROWS; row++) {
            long key = row * 7919L % (2 * KEYS);
            assertThat(joined.get(row + 1))
                    .isEqualTo(rows.get(row) + "," + (row % 11 == 0 || key >= KEYS ? "" : "v" + key));
        }
        assertThat(Files.readString(stats).contains("\"spill_bytes_read\":0,")).isEqualTo(memory.equals("1g"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"auto", "radix", "grace", "early-hash"})
    void matchesFollowTheRightInputAndUnmatchedRightRowsComeLast(String algorithm) {
        left("id\n3\n9\n1\n3\n");
        right("id,n\n7,a\n3,b\n1,c\n3,d\n5,e\n");
        assertThat(joinOnId("--type", "full", "--keep-order", "--indicator", "--algorithm", algorithm)
                        .lines())
                .containsExactly(
                        "id,n,source",
                        "3,b,both",
                        "3,d,both",
                        "9,,left",
                        "1,c,both",
                        "3,b,both",
                        "3,d,both",
                        "7,a,right",
                        "5,e,right");
    }

    @Test
    void settlesTheTiesOfAnOrderAndThePlacesOfDistinctRows() {
        left("id,g\n3,x\n2,y\n1,x\n3,x\n");
        right("id,n\n1,b\n3,c\n2,a\n3,a\n");
        assertThat(joinOnId("--keep-order", "--order-by", "g desc", "--select", "n")
                        .lines())
                .containsExactly("n", "a", "c", "a", "b", "c", "a");
        assertThat(joinOnId("--keep-order", "--distinct", "--select", "n").lines())
                .containsExactly("n", "c", "a", "b");
        assertThat(joinOnId("--keep-order", "--limit", 2, "--select", "n").lines())
                .containsExactly("n", "c", "a");
    }

    @Test
    void theIndicatorCanBeFilteredPlacedAndGrouped() {
        joinOnId("--type", "full", "--indicator", "side", "--where", "side = 'right'", "--select", "side,city")
                .assertRows("side,city", "right,Lima", "right,Bern");
        Call.of(
                        "aggregate",
                        left,
                        right,
                        "--on",
                        "id",
                        "--type",
                        "full",
                        "--indicator",
                        "--agg",
                        "count(*) as n",
                        "--group-by",
                        "source",
                        "--exact")
                .assertRows("source,n", "both,2", "left,1", "right,2");
    }

    @Test
    void theSummaryCountsBothSidesAlsoOfAPipe() {
        right("id,n\n1,a\n1,b\n4,c\n\u001b,d\n");
        Call call = Call.withInput(
                "id\n1\n2\n3\n2\n1\n",
                "join",
                "-",
                right,
                "--on",
                "id",
                "--summary",
                "--keep-order",
                "--validate",
                "m:m");
        assertThat(call.out().lines()).containsExactly("id,n", "1,a", "1,b", "1,a", "1,b");
        assertThat(call.err().lines())
                .containsExactly(
                        "left:  5 rows: 2 matched, 2 of them more than once; 3 unmatched, such as '2', '3'",
                        "right: 4 rows: 2 matched, 2 of them more than once; 2 unmatched, such as '4', '\\u001b'");
    }

    @Test
    void aLargeNestedLoopIsAnnounced() {
        left(ids(20_000));
        right(ids(20_000));
        Call call = join("--condition", "(left.id + right.id) % 7 = 0", "--limit", 1);
        assertThat(call.err()).contains("warning: the join has no key and no range", "pairs of rows");
        assertThat(call.out().lines()).hasSize(2);
        assertThat(join("--condition", "left.id between right.id - 1 and right.id", "--count")
                        .lines())
                .containsExactly("39999");
    }

    private static String lines(String header, List<String> rows) {
        return header + "\n" + String.join("\n", rows) + "\n";
    }
}
