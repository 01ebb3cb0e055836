package dev.tenon.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tenon.cli.internal.view.Terminal;
import java.io.IOException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jline.utils.AttributedString;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code tenon aggregate} on a terminal. */
class TerminalTest extends WithFiles {
    private static final Pattern UP_OR_LINE = Pattern.compile("\033\\[(\\d+)A|([^\033\n]*)\n");

    @Test
    void redrawsInPlaceAndLeavesOnlyTheResult() throws Exception {
        right(Sales.SHOPS);
        try (RunningCall call = start(80, 24, "--agg", "avg(amount)", "--group-by", "city", "--random-order", 50_000)) {
            call.feed(Sales.HEADER + new Sales().next(20_000));
            List<String> live = awaitScreen(call, text -> text.contains("●"));
            assertThat(String.join("\n", live))
                    .containsPattern("Oslo +[\\d.]+ +[\\d.]+ to [\\d.]+ +±[\\d.]+% .*●")
                    .contains("95% interval", "% of standard input and all of right.csv", "Ctrl-C stops");
            call.endInput();
            assertThat(screen(call.outcome().out()))
                    .hasSize(6)
                    .startsWith("city  avg(amount)")
                    .last()
                    .asString()
                    .startsWith("Exact, in ");
        }
    }

    @Test
    void redrawsWithTheIntervalsThatThePageChooses() throws Exception {
        right(Sales.SHOPS);
        try (RunningCall call = start(100, 24, "--agg", "avg(amount)", "--random-order", "--anytime", "--serve");
                HttpClient client = HttpClient.newBuilder()
                        .proxy(HttpClient.Builder.NO_PROXY)
                        .build()) {
            call.feed(Sales.HEADER + new Sales().next(3000));
            awaitScreen(call, text -> text.contains("95% anytime interval"));
            HttpRequest choice = HttpRequest.newBuilder(call.page().resolve("intervals?confidence=0.8&anytime=false"))
                    .POST(HttpRequest.BodyPublishers.noBody())
                    .build();
            assertThat(client.send(choice, HttpResponse.BodyHandlers.discarding())
                            .statusCode())
                    .isEqualTo(204);
            awaitScreen(call, text -> text.contains("80% interval"));
        }
    }

    @ParameterizedTest
    @CsvSource({"120,40", "80,24", "40,12", "12,3"})
    void fitsTheWindowHoweverManyAndWideTheGroups(int columns, int rows) throws Exception {
        right(IntStream.range(0, 600)
                .mapToObj(city -> (1 + city % 2) + "," + city + "東京".repeat(40) + "\n")
                .collect(Collectors.joining("", "shop,city\n", "")));
        try (RunningCall call =
                start(columns, rows, "--agg", "avg(amount),min(amount)", "--group-by", "city", "--random-order")) {
            call.feed(Sales.HEADER + new Sales().next(3000));
            List<String> live = awaitScreen(call, text -> text.contains("Estimate"));
            assertThat(live)
                    .hasSizeLessThan(rows)
                    .allMatch(line -> new AttributedString(line).columnLength() < columns);
            if (rows >= 24) {
                assertThat(String.join("\n", live)).contains("largest of 600 groups", "nothing of the extremes");
            }
            call.endInput();
            assertThat(String.join(" ", screen(call.outcome().out()))).contains("the 200 largest of 600 groups");
        }
    }

    @Test
    void saysWhyAPipeHasNoIntervals() throws Exception {
        right(Sales.SHOPS);
        try (RunningCall call = start(80, 24, "--agg", "count(*)")) {
            call.feed(Sales.HEADER + new Sales().next(10));
            assertThat(String.join(" ", awaitScreen(call, text -> text.contains("Running totals"))))
                    .contains("No intervals: ", "--random-order");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"table", "csv", "jsonl"})
    void spellsOutControlCharacters(String format) throws Exception {
        right("shop,ci\007ty\n1,\"\033]0;x\007\u009b\u202e\"\n");
        try (RunningCall call = start(80, 24, "--agg", "count(*)", "--group-by", "ci\007ty", "--format", format)) {
            call.feed(Sales.HEADER + "1,5\n");
            call.endInput();
            assertThat(call.outcome().out())
                    .contains("\\u001b]0;x\\u0007\\u009b\\u202e")
                    .doesNotContain("\033]", "\007", "\u009b", "\u202e");
        }
    }

    private RunningCall start(int columns, int rows, Object... options) throws IOException {
        Terminal terminal = new Terminal(() -> new Terminal.Size(columns, rows), true, false);
        return new RunningCall(terminal, "aggregate", "-", right, "--on", "shop", options);
    }

    private static List<String> awaitScreen(RunningCall call, Predicate<String> wanted) {
        return RunningCall.await(() -> screen(call.out()), lines -> wanted.test(String.join("\n", lines)));
    }

    /** Plays the output as a terminal would, given that all which follows a move up is erased or overwritten. */
    private static List<String> screen(String output) {
        List<String> lines = new ArrayList<>();
        Matcher step = UP_OR_LINE.matcher(output.replaceAll("\r|\033\\[[KJ]", ""));
        while (step.find()) {
            if (step.group(1) == null) {
                lines.add(step.group(2));
            } else {
                lines.subList(lines.size() - Integer.parseInt(step.group(1)), lines.size())
                        .clear();
            }
        }
        return lines;
    }
}
