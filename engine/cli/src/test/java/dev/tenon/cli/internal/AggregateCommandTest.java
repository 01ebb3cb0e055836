package dev.tenon.cli.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.jr.ob.JSON;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.Pipe;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code tenon aggregate} with its output piped. */
class AggregateCommandTest extends WithFiles {
    private static final String SALES = Sales.HEADER + new Sales().next(40_000);

    @ParameterizedTest
    @ValueSource(strings = {"--exact", "--confidence=99%"})
    void printsTheExactAnswerAsCsv(String mode) {
        left("id,x,y\n1,1,2\n1,3,6\n2,0.10,\n3,9,9\n");
        right("id,city\n1,\"Oslo, \"\"N\"\"\"\n2,\n");
        assertThat(aggregate("--on id --group-by city --agg count(*),sum(x),avg(x) --agg covar(x,y)", mode)
                        .lines())
                .satisfiesExactly(
                        header -> assertThat(header).isEqualTo("city,count(*),sum(x),avg(x),\"covar(x,y)\""),
                        oslo -> assertThat(oslo).matches("\"Oslo, \"\"N\"\"\",2,4(\\.00)?,2,4"),
                        unnamed -> assertThat(unnamed).isEqualTo(",1,0.10,0.1,"));
    }

    @Test
    void quotesALoneNull() {
        aggregate("--on id --agg avg(age) --where age>99").assertRows("avg(age)", "\"\"");
    }

    @Test
    void takesTheOptionsOfAJoinAndReportsOnIt() {
        Path stats = folder.resolve("stats.json");
        Call call = aggregate("--on id --type left --agg count(*) --threads 1 --memory 32m --explain --stats", stats);
        assertThat(call.out()).isEqualTo("count(*)\n3\n");
        assertThat(call.err()).contains("algorithm");
        assertThat(stats).content(UTF_8).contains("\"rows_out\":3");
    }

    @Test
    void keepsAnEstimatesColumnsWhereTheRunMightHaveStopped() {
        aggregate("--on id --agg sum(age) --until-time 1h")
                .assertRows("sum(age),sum(age)_low,sum(age)_high,exact", "19,19,19,true");
    }

    @ParameterizedTest
    @ValueSource(strings = {"--until-read=10%", "--until-error=0.05"})
    void marksAnEstimateAsOne(String rule) {
        left(SALES);
        right(Sales.SHOPS);
        Call call = aggregate("--on shop --agg avg(amount),max(amount) --seed 1", rule);
        assertThat(call.status()).isZero();
        assertThat(call.out()).matches("(?s)avg.*_low,.*_high,max.*,exact\n(5[\\d.]+,){3}110,,,false\n");
        assertThat(call.err())
                .contains("Not exact: an estimate from", "% of left.csv and all of right.csv", "extremes");
        assertThat(aggregate("--on shop --agg avg(amount) --seed 1 --format table", rule)
                        .out())
                .contains("95% interval", "●", "Estimate from", "Not exact")
                .doesNotContain("\033");
    }

    @Test
    void widensAnytimeIntervalsAndNamesThemInEveryFormat() {
        left(SALES);
        right(Sales.SHOPS);
        String question = "--on shop --agg avg(amount) --seed 1 --until-read 10%";
        Call anytime = aggregate(question, "--anytime");
        String[] wide = anytime.out().lines().toList().getLast().split(",", -1);
        String[] usual = aggregate(question).out().lines().toList().getLast().split(",", -1);
        assertThat(Double.parseDouble(wide[1])).isLessThan(Double.parseDouble(usual[1]));
        assertThat(Double.parseDouble(wide[2])).isGreaterThan(Double.parseDouble(usual[2]));
        assertThat(anytime.err()).contains("with 95% anytime intervals");
        assertThat(aggregate(question + " --anytime --format table").out()).contains("95% anytime interval");
        assertThat(aggregate(question + " --anytime --format jsonl").out().lines())
                .isNotEmpty()
                .allMatch(line -> line.contains("\"anytime\":true"));
    }

    @Test
    void roundsNoExtremeAsIfItWereAnEstimate() {
        left(SALES);
        right(Sales.SHOPS);
        assertThat(aggregate("--on shop --agg max(shop/16) --until-read 10% --format table")
                        .out())
                .contains(" 0.125 ");
    }

    @Test
    void estimatesAFileWithLineBreaksInQuotedFields() {
        // Each note holds lines that look like rows, and would multiply the sum.
        StringBuilder rows = new StringBuilder("shop,note,amount\n");
        for (int row = 0; row < 30_000; row++) {
            rows.append("1,\"said \"\"hi\"\"\n1,fake,1000000\r\n2,fake,1000000\n\",")
                    .append(row)
                    .append('\n');
        }
        left(rows.toString());
        right(Sales.SHOPS);
        String question = "--on shop --agg count(*),sum(amount) --seed 3";
        aggregate(question).assertRows("count(*),sum(amount)", "30000,449985000");
        aggregate(question, "--exact").assertRows("count(*),sum(amount)", "30000,449985000");

        String estimate = aggregate(question + " --until-read 20% --confidence 0.999")
                .out()
                .lines()
                .toList()
                .getLast();
        assertThat(estimate).endsWith(",false");
        List<Double> cells =
                Stream.of(estimate.split(",", -1)).limit(6).map(Double::valueOf).toList();
        assertThat(30_000.0).isBetween(cells.get(1), cells.get(2)).isCloseTo(cells.get(0), withinPercentage(5));
        assertThat(449_985_000.0).isBetween(cells.get(4), cells.get(5)).isCloseTo(cells.get(3), withinPercentage(20));
    }

    @Test
    void printsEverySnapshotAsJsonAndTheExactOneLast() throws IOException {
        left(SALES);
        right(Sales.SHOPS);
        List<String> lines = aggregate("--on shop --agg count(*) --group-by city --format jsonl")
                .lines();
        for (String line : lines) {
            assertThat(JSON.std.mapFrom(line).keySet())
                    .containsExactly(
                            "elapsed_ms",
                            "read",
                            "exact",
                            "confidence",
                            "anytime",
                            "inputs",
                            "key_names",
                            "value_names",
                            "groups");
        }
        assertThat(lines.subList(0, lines.size() - 1)).hasSizeGreaterThan(3).allMatch(line -> line.contains(":false"));
        assertThat(lines.getLast())
                .contains("\"read\":{\"left\":1,\"right\":1},\"exact\":true")
                .containsPattern(
                        "\\{\"key\":\\[\"Oslo\"],\"values\":\\[\\{\"estimate\":(\\d+),\"low\":\\1,\"high\":\\1}]}");
    }

    @Test
    void spellsOddValuesAsValidJson() throws IOException {
        left("id,x\n1,12345678901234567890.123456789\n");
        right("id,name\n1,\"\033[2J\u009b\"\"\n\"\n");
        String line = aggregate(
                        "--on id --group-by name --format jsonl --agg sum(x),max(x*1e300),max(x*1e300-x*1e300),var(x)")
                .lines()
                .getLast();
        assertThat(JSON.std.mapFrom(line)).containsEntry("exact", true);
        assertThat(line)
                .contains("[\"\\u001b[2J\\u009b\\\"\\n\"]", "\"high\":12345678901234567890.123456789}")
                .containsSubsequence(":\"Infinity\",\"low\":null", ":\"NaN\",\"low\":null", "\"estimate\":null");
    }

    @Test
    void printsAllOfManyGroupsButSaysThatAnEstimateHoldsTheLargest() {
        left(ids(30_000));
        right(ids(30_000));
        String question = "--on id --agg count(*) --group-by id";
        assertThat(aggregate(question).lines()).hasSize(30_001).endsWith("29999,1");
        assertThat(aggregate(question + " --format table").lines()).hasSize(30_004);
        Call stopped = aggregate(question + " --until-read 50%");
        assertThat(stopped.out()).hasLineCount(1001);
        assertThat(stopped.err()).contains("1,000 largest of more than 1,000 groups");
    }

    @Test
    void estimatesAPipeThatIsVouchedFor() {
        right(Sales.SHOPS);
        String[] question = "--on shop --agg count(*) --format jsonl".split(" ", -1);
        // The option's number is optional, so the file after it is not its value.
        assertThat(Call.withInput(SALES, "aggregate", "-", "--random-order", right, question)
                        .lines())
                .anyMatch(line -> line.contains("\"left\":null") && line.contains("\"low\":null"))
                .last()
                .asString()
                .contains("\"estimate\":40000,");
        assertThat(Call.withInput(SALES, "aggregate", "-", right, question, "--random-order", 40_000)
                        .lines())
                .anyMatch(line -> line.matches(".*:false.*\"low\":[34]\\d{4}.*"));
    }

    @Test
    void saysWhyASilentPipeGaveOnlyRunningTotals() throws Exception {
        try (RunningCall call = new RunningCall(
                null, "aggregate", "-", right, "--on", "id", "--agg", "count(*)", "--until-time", "50ms")) {
            call.feed("id\n1\n");
            assertThat(call.outcome().out()).endsWith(",,,false\n");
            assertThat(call.err()).contains("running totals from part of standard input", "with --random-order");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"jsonl", "csv", "table"})
    void endsQuietlyWhenItsReaderHasLeft(String format) throws IOException {
        left(SALES);
        right(Sales.SHOPS);
        Pipe pipe = Pipe.open();
        pipe.source().close();
        try (OutputStream out = Channels.newOutputStream(pipe.sink())) {
            assertThat(Call.into(
                                    out,
                                    "",
                                    "aggregate",
                                    left,
                                    right,
                                    "--on",
                                    "shop",
                                    "--agg",
                                    "count(*)",
                                    "--format",
                                    format)
                            .lines())
                    .isEmpty();
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --group-by city                           | --agg
            --agg median(age)                         | avg(x)
            --agg avg(agee)                           | age
            --agg count(*) --group-by town            | no column
            --agg count(*) --confidence 95            | like 0.95 or 95%
            --agg count(*) --until-error 1            | like 5%
            --agg count(*) --until-read 101%          | up to 100%
            --agg count(*) --until-time 5             | with a unit
            --agg count(*) --until-time 0s            | above 0
            --agg count(*) --exact --until-time 5s    | leave one of them out
            --agg count(*) --format json              | jsonl
            --agg count(*) --serve 70000              | not a port
            --agg count(*) --serve=http               | not a port
            --agg count(*) --random-order -1          | negative
            """)
    void refusesAWrongCall(String options, String remedy) {
        aggregate("--on id " + options).assertFails(2, remedy);
    }

    @Test
    void refusesAShareOfAPipeOfUnknownSize() {
        Call.withInput("id\n1\n", "aggregate", "-", right, "--on", "id", "--agg", "count(*)", "--until-read", "5%")
                .assertFails(2, "--random-order ROWS");
    }

    @Test
    void namesACellThatIsNoNumber() {
        aggregate("--on id --agg sum(name)").assertFails(1, "left.csv", "line");
    }

    private Call aggregate(String options, Object... more) {
        return Call.of("aggregate", left, right, options.split(" ", -1), more);
    }
}
