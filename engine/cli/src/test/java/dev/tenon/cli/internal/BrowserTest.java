package dev.tenon.cli.internal;

import static dev.tenon.cli.internal.RunningCall.await;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.openqa.selenium.By;
import org.openqa.selenium.logging.LogType;
import org.openqa.selenium.remote.RemoteWebDriver;

/** The page of {@code --serve} in a real browser. The run reads a pipe, so it moves only when the test feeds it. */
class BrowserTest extends WithFiles {
    private static final String MARKUP = "<script>document.title='run'</script><img src=x>";

    private RemoteWebDriver browser;

    @Test
    void showsBarsThatNarrowAndObeysItsControls() throws Exception {
        right("shop,city\n1," + MARKUP + "\n2,Rome\n");
        String[] options =
                "--on shop --agg avg(amount),count(*) --group-by city --random-order 1000000 --serve".split(" ", -1);
        Sales sales = new Sales();
        try (Chromium chromium = Chromium.start(folder.resolve("profile"));
                RunningCall call = new RunningCall(null, "aggregate", "-", right, options)) {
            browser = chromium.driver();
            call.feed(Sales.HEADER + sales.next(4000));
            browser.get(call.page().toString());

            double wide = await(this::barWidth, width -> width > 20);
            assertThat(text("#rows .label")).isEqualTo(MARKUP);
            click("#rows .label button");
            await(() -> text("#history-title"), title -> title.contains(MARKUP));
            assertThat(browser.findElements(By.cssSelector("main script, main img")))
                    .isEmpty();
            assertThat(browser.getTitle()).startsWith("avg(amount) by city");

            click("#pause");
            awaitText("#phase", "Paused");
            click("#resume");
            awaitText("#phase", "Running");

            call.feed(sales.next(400_000));
            await(() -> Double.parseDouble(text("#progress .share").replace("%", "")), read -> read > 25);
            assertThat(barWidth()).isPositive().isLessThan(wide / 2);
            assertThat(number("document.querySelector('#history polyline').points.length"))
                    .isGreaterThan(5);

            click("#stop");
            awaitText("#phase", "Stopped, not exact");
            await(call::out, printed -> printed.contains("Rome") && printed.endsWith(",false\n"));

            double usual = intervalLength();
            click("#confidence option[value='0.999']");
            awaitText("#interval-heading", "99.9% interval");
            assertThat(intervalLength()).isGreaterThan(usual);
            click("#aggregates button:last-child");
            awaitText("#value-heading", "count(*)");
            assertThat(browser.manage().logs().get(LogType.BROWSER))
                    .as("errors and blocked content")
                    .isEmpty();

            click("#quit");
            assertThat(call.outcome().status()).isZero();
            await(() -> browser.findElement(By.id("gone")).isDisplayed(), shown -> shown);
            assertThat(barWidth()).isPositive();
        }
    }

    private void click(String selector) {
        browser.findElement(By.cssSelector(selector)).click();
    }

    private void awaitText(String selector, String expected) {
        await(() -> text(selector), expected::equals);
    }

    /** Finds and reads in one step, since the page may redraw between two. */
    private String text(String selector) {
        return (String) browser.executeScript("return document.querySelector(arguments[0]).innerText", selector);
    }

    private double barWidth() {
        return number("document.querySelector('#rows .bar')?.getBoundingClientRect().width ?? 0");
    }

    /** By now the bar has its least width, so the figures beside it are compared. */
    private double intervalLength() {
        String[] bounds = text("#rows .interval").split(" to ", -1);
        return Double.parseDouble(bounds[1]) - Double.parseDouble(bounds[0]);
    }

    private double number(String expression) {
        return ((Number) browser.executeScript("return " + expression)).doubleValue();
    }
}
