package dev.tenon.cli.internal;

import static dev.tenon.cli.internal.RunningCall.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.contentOf;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;

/** The page of {@code --serve} in a real browser. A run reads a pipe or is held, so it moves only when the test lets it. */
class BrowserTest extends WithFiles {
    private static final String MARKUP = "<script>document.title='run'</script><img src=x>";
    private static final String LABELS = "#rows .label";
    private static final List<Integer> WIDTHS = List.of(1280, 1024, 900, 360);
    private static final int HEIGHT = 800;

    private static Chromium chromium;
    private static Tab tab;

    private final Sales sales = new Sales();
    private RunningCall call;

    @BeforeAll
    static void startBrowser(@TempDir Path profile) throws IOException {
        chromium = Chromium.start(profile);
        tab = new Tab(chromium.driver());
    }

    @AfterAll
    static void stopBrowser() {
        if (chromium != null) {
            chromium.close();
        }
    }

    @BeforeEach
    void reset() {
        chromium.resize(WIDTHS.getFirst(), HEIGHT);
        right(Sales.SHOPS);
    }

    @AfterEach
    void leave() throws IOException {
        tab.driver().get("about:blank");
        if (call != null) {
            call.close();
        }
        assertThat(tab.driver().manage().logs().get(LogType.BROWSER))
                .as("errors and blocked content")
                .map(LogEntry::getMessage)
                // A poll may be under way when the command ends.
                .allMatch(message -> message.contains("net::ERR_CONNECTION_"));
    }

    @Test
    void showsBarsThatNarrowAndObeysItsControls() throws Exception {
        right("shop,city\n1," + MARKUP + "\n2,Rome\n");
        serve("--agg avg(amount),count(*) --group-by city --random-order 1000000", sales.next(4000));

        double wide = await(() -> tab.box("#rows .bar").width(), width -> width > 20);
        assertThat(tab.text(LABELS)).isEqualTo(MARKUP);
        tab.click(LABELS + " button");
        tab.awaitText("#history-title", "avg(amount) of city " + MARKUP);
        assertThat(tab.number("document.querySelectorAll('main script, main img').length"))
                .isZero();
        assertThat(tab.driver().getTitle()).startsWith("avg(amount) by city");

        call.feed(sales.next(400_000));
        await(() -> Double.parseDouble(tab.text("#progress .share").replace("%", "")), read -> read > 25);
        assertThat(tab.box("#rows .bar").width()).isPositive().isLessThan(wide / 2);
        assertThat(tab.number("document.querySelector('#history polyline').points.length"))
                .isGreaterThan(5);

        tab.click("#stop");
        tab.awaitText("#phase", "Stopped, not exact");
        await(call::out, printed -> printed.contains("Rome") && printed.endsWith(",false\n"));
        tab.click("#aggregates button:last-child");
        tab.awaitText("#value-heading", "count(*)");
        assertThat(tab.text("#history-title")).startsWith("count(*) of city <");

        tab.click("#quit");
        assertThat(call.outcome().status()).isZero();
        tab.awaitWords("#gone", "The command has ended");
        assertThat(tab.box("#rows .bar").width()).isPositive();
    }

    @Test
    void searchesSortsAndPagesThroughAllGroupsAndKeepsThatOverAReload() throws Exception {
        right(lines("shop,city\n", 3000, shop -> shop + ",Town " + shop));
        // Each shop has two sales of its own number, but for the last, which is thus the smallest group.
        String once = lines("", 2999, shop -> shop + "," + shop);
        serve("--agg count(*),max(amount) --group-by city", once + once + "2999,2999\n");
        tab.awaitText("#omission", "Showing the 50 largest of 3,000 groups.");

        tab.find("#search").sendKeys("town 2999");
        tab.awaitTexts(LABELS, "Town 2999");
        tab.click(LABELS + " button");
        tab.awaitText("#history-title", "count(*) of city Town 2999");
        tab.find("#search").sendKeys("9");
        tab.awaitText("#empty", "No group seen so far matches the search.");

        tab.find("#search").sendKeys(Keys.chord(Keys.CONTROL, "a"), "town");
        tab.click("#sort option[value='fewest-rows']");
        tab.awaitWords("#omission", "3,000 of 3,000 groups match");
        tab.awaitText(LABELS, "Town 2999");

        tab.click("#aggregates button:last-child");
        tab.click("th.value button");
        tab.click("#next");
        tab.awaitText(LABELS, "Town 2949");
        tab.find("#page").sendKeys(Keys.chord(Keys.CONTROL, "a"), "99", Keys.ENTER);
        tab.awaitText(LABELS, "Town 49");
        tab.click("#confidence option[value='0.99']");
        tab.click("summary");
        tab.awaitWords("#plan", "join");

        tab.driver().navigate().refresh();
        tab.awaitText(LABELS, "Town 49");
        assertThat(tab.text("#omission")).endsWith("Showing 2,951 to 3,000.");
        assertThat(tab.text("#history-title")).isEqualTo("max(amount) of city Town 2999");
        assertThat(List.of("#search", "#sort", "#page", "#confidence"))
                .map(field -> tab.find(field).getDomProperty("value"))
                .containsExactly("town", "highest", "60", "0.99");
        assertThat(tab.awaitWords("#query", "tenon aggregate - ")).contains("--agg 'count(*),max(amount)'");
    }

    @Test
    void keepsFollowingAGroupThatDropsOutOfTheListAndOutOfTheResult() throws Exception {
        right(lines("shop,city\n", 100, shop -> shop + ",Town " + shop));
        serve("--agg count(*) --group-by city --order-by city --limit 70", "99,1\n");
        tab.awaitText("#history-title", "count(*) of city Town 99");

        String sixty = lines("", 60, shop -> shop + ",1");
        call.feed(sixty + sixty);
        await(() -> tab.texts(LABELS), labels -> labels.size() == 50 && !labels.contains("Town 99"));
        assertThat(tab.texts("#history-title, #history-latest")).containsExactly("count(*) of city Town 99", "1");

        call.feed(lines("", 99, shop -> shop + ",1"));
        call.endInput();
        tab.awaitText("#history-note", "This group is not in the result.");
        assertThat(tab.texts("#history-title, #history-latest")).containsExactly("count(*) of city Town 99", "");
    }

    @Test
    void showsAFailureAndMarksItsNumbersAsIncomplete() throws Exception {
        serve("--agg sum(amount) --group-by city", "1,5\n1,7\n");
        tab.awaitText("#rows .value", "12");
        call.feed("1,<b>oops\n");

        tab.awaitText("#phase", "Failed, incomplete");
        assertThat(tab.text("#failure")).contains("The numbers below are incomplete", "line 4", "<b>oops");
        assertThat(tab.text("#rows .value")).isEqualTo("12");
        assertThat(download("tenon-incomplete.csv")).endsWith("Oslo,12,,,false\n");
        assertThat(call.err()).containsOnlyOnce("<b>oops");
        tab.click("#quit");
        assertThat(call.outcome().status()).isEqualTo(1);
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void getsTheLastStateAfterCtrlCEvenIfItAsksLate() throws Exception {
        Path err = folder.resolve("err");
        Process child =
                ChildJvm.start(List.of("-XX:TieredStopAtLevel=1"), err, arguments("--agg avg(amount) --random-order"));
        try {
            child.getOutputStream().write((Sales.HEADER + sales.next(20_000)).getBytes(UTF_8));
            child.getOutputStream().flush();
            tab.open(RunningCall.pageIn(() -> contentOf(err.toFile(), UTF_8)));
            tab.awaitWords("#rows .interval", " to ");
            tab.run("const usual = fetch; window.fetch = (...request) => new Promise(answer =>"
                    + " window.go = () => { window.fetch = usual; answer(usual(...request)); })");
            await(() -> tab.run("return window.go !== undefined"), Boolean.TRUE::equals);

            ChildJvm.pressCtrlC(child);
            assertThat(child.inputReader(UTF_8).lines().skip(1).findFirst())
                    .get()
                    .asString()
                    .endsWith(",false");
            tab.run("go()");
            tab.awaitText("#phase", "Stopped, not exact");
            assertThat(child.waitFor()).isEqualTo(CtrlC.EXIT_STATUS);
        } finally {
            tab.driver().get("about:blank");
            child.destroyForcibly();
        }
    }

    @Test
    void claimsNothingBeforeItHasReadAndKeepsTheDigitsOfRunningTotals() throws Exception {
        serve("--agg avg(amount) --group-by city", "");
        tab.awaitText("#empty", "No group has been seen so far.");
        assertThat(tab.text("body")).doesNotContain("matched");

        call.feed("1,54.5\n1,54.875\n");
        tab.awaitText("#rows .value", "54.6875");
        assertThat(tab.text("#objection")).contains("No intervals", "--random-order");
    }

    @Test
    void aPauseKeepsTheFocusAndStopsTheClock() throws Exception {
        call = RunningCall.held(arguments("--agg count(*) --until-time 100ms"));
        call.feed(Sales.HEADER);
        tab.open(call.page());
        tab.find("#pause").sendKeys(Keys.SPACE);
        tab.awaitText("#phase", "Paused");
        String elapsed = tab.text("#elapsed");

        call.release();
        // Three polls take several times the limit.
        tab.run("performance.clearResourceTimings()");
        await(() -> tab.number("performance.getEntriesByType('resource').length"), polls -> polls >= 3);
        assertThat(tab.texts("#phase, #elapsed, :focus")).containsExactly("Paused", elapsed, "Resume");

        tab.driver().switchTo().activeElement().sendKeys(Keys.SPACE);
        tab.awaitText("#phase", "Stopped, not exact");
        assertThat(tab.text(":focus")).isEqualTo("Pause");
    }

    @Test
    void theIntervalsThatItChoosesReachTheTerminal() throws Exception {
        serve("--agg avg(amount) --random-order 1000000", sales.next(4000));
        tab.awaitText("#interval-heading", "95% interval");
        tab.click("#confidence option[value='0.999']");
        tab.click("#anytime");
        tab.awaitText("#interval-heading", "99.9% anytime interval");
        tab.click("#stop");
        tab.awaitText("#phase", "Stopped, not exact");

        await(call::err, said -> said.contains("with 99.9% anytime intervals"));
        double printedLow =
                Double.parseDouble(call.out().lines().toList().getLast().split(",", -1)[1]);
        double low = low();
        assertThat(low).isCloseTo(printedLow, within(0.06));
        tab.click("#anytime");
        tab.awaitText("#interval-heading", "99.9% interval");
        assertThat(low()).isGreaterThan(low + 0.12);
    }

    @Test
    void fitsLongNamesAndKeepsTheChartInSightAtEveryWidth() throws Exception {
        String name = "Llanfairpwllgwyngyll".repeat(12);
        right(lines("shop,city\n", 50, row -> (1 + row % 2) + "," + name + row));
        serve("--agg sum(amount*1000) --group-by city --random-order 1000000", sales.next(4000));
        tab.awaitWords("#rows .interval", " to ");

        for (int width : WIDTHS) {
            resize(width);
            assertThat(List.of("html", "#groups", "#history-title"))
                    .as("at %d px", width)
                    .noneMatch(tab::overflows);
            assertThat(tab.box("#rows .track").width())
                    .as("bars at %d px", width)
                    .isGreaterThan(60);
            assertThat(tab.text("#history-title")).matches("sum\\(amount\\*1000\\) of city " + name + "\\d+");
            for (String row : List.of("first", "last")) {
                tab.run("document.querySelector(arguments[0]).scrollIntoView(false)", "#rows tr:" + row + "-child");
                Tab.Box chart = tab.box("#history");
                assertThat(List.of(chart.top(), chart.bottom()))
                        .as("the chart at %d px, by the %s row", width, row)
                        .allMatch(edge -> edge >= 0 && edge <= HEIGHT);
            }
            tab.run("scrollTo(0, 0)");
        }
    }

    @Test
    void putsNoOtherButtonWhereStopWas() throws Exception {
        serve("--agg count(*)", "1,1\n");
        tab.awaitText("#rows .value", "1");
        List<Tab.Box> stops =
                WIDTHS.stream().map(width -> boxAt(width, "#stop")).toList();
        tab.click("#stop");
        tab.awaitText("#phase", "Stopped, not exact");

        assertThat(WIDTHS).map(width -> boxAt(width, "#stop")).isEqualTo(stops);
        for (int at = 0; at < WIDTHS.size(); at++) {
            assertThat(boxAt(WIDTHS.get(at), "#quit").overlaps(stops.get(at))).isFalse();
        }
    }

    @Test
    void staysDisconnectedThroughAResize() throws Exception {
        serve("--agg count(*)", "1,1\n");
        tab.awaitText("#rows .value", "1");
        tab.run("window.fetch = () => Promise.reject(new TypeError())");
        tab.awaitText("#phase", "Disconnected");

        resize(700);
        assertThat(tab.text("#phase")).isEqualTo("Disconnected");
        assertThat(tab.text("#gone")).contains("incomplete");
    }

    @Test
    void showsASqlQueryWithItsPlanAndDownloadsItsResultAsText() throws Exception {
        left("shop,amount\n1,-5\n2,7\n");
        right("shop,city\n1,=1+1\n2,Zürich\n");
        String query = "select sum(amount) as \"@total\", city -- " + MARKUP
                + "\nfrom l join r using (shop) join r twin using (shop, city) group by city order by 1";
        call = RunningCall.held("sql", query, "--input", "l=" + left, "--input", "r=" + right, "--serve");
        tab.open(call.page());
        assertThat(tab.texts("#title, #caption")).containsExactly("@total", "No values yet.");

        call.release();
        tab.awaitText("#phase", "Exact");
        assertThat(tab.texts("#progress .share")).containsExactly("100%", "100%", "100%");
        tab.click("summary");
        tab.awaitText("#query", query);
        assertThat(tab.awaitWords("#plan", "left.csv")).contains("inner join", "right.csv");
        assertThat(download("tenon-result.csv")).isEqualTo("\uFEFF'@total,city\n-5,'=1+1\n7,Zürich\n");
    }

    /** Aggregates the sales on standard input with their shops, starting with these rows. */
    private void serve(String options, String rows) throws IOException {
        call = new RunningCall(null, arguments(options));
        call.feed(Sales.HEADER + rows);
        tab.open(call.page());
    }

    private Object[] arguments(String options) {
        return new Object[] {"aggregate", "-", right, "--on", "shop", "--serve", options.split(" ", -1)};
    }

    private String download(String name) throws IOException {
        chromium.downloadTo(folder);
        tab.click("#download");
        Path file = folder.resolve(name);
        await(() -> file.toFile().length(), bytes -> bytes > 0);
        return Files.readString(file);
    }

    private static double low() {
        return Double.parseDouble(tab.text("#rows .interval").split(" ", -1)[0]);
    }

    private static Tab.Box boxAt(int width, String selector) {
        resize(width);
        return tab.box(selector);
    }

    /** Returns once the page has been told, which is before its next frame. */
    private static void resize(int width) {
        chromium.resize(width, HEIGHT);
        await(() -> tab.number("innerWidth"), now -> now == width);
        tab.driver().executeAsyncScript("requestAnimationFrame(arguments[0])");
    }

    private static String lines(String header, int count, IntFunction<String> line) {
        return IntStream.range(0, count).mapToObj(line).collect(Collectors.joining("\n", header, "\n"));
    }
}
