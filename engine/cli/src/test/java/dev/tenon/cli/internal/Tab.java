package dev.tenon.cli.internal;

import static dev.tenon.cli.internal.RunningCall.await;

import java.net.URI;
import java.util.List;
import org.openqa.selenium.By;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.remote.RemoteWebDriver;

/** The page in a browser, by CSS selectors. It finds and reads in one step, since the page may redraw between two. */
record Tab(RemoteWebDriver driver) {
    /** An element's place in the window. */
    record Box(double left, double top, double right, double bottom) {
        double width() {
            return right - left;
        }

        boolean overlaps(Box other) {
            return left < other.right && other.left < right && top < other.bottom && other.top < bottom;
        }
    }

    void open(URI page) {
        driver.get(page.toString());
        await(() -> text("#phase"), phase -> !phase.isEmpty());
    }

    WebElement find(String selector) {
        return driver.findElement(By.cssSelector(selector));
    }

    void click(String selector) {
        find(selector).click();
    }

    /** Returns the text of each element that is shown. */
    List<String> texts(String selector) {
        return ((List<?>) run(
                        "return [...document.querySelectorAll(arguments[0])].filter(e => e.checkVisibility()).map(e => e.innerText)",
                        selector))
                .stream().map(String.class::cast).toList();
    }

    /** Returns the first of those, or empty text. */
    String text(String selector) {
        return texts(selector).stream().findFirst().orElse("");
    }

    void awaitText(String selector, String expected) {
        await(() -> text(selector), expected::equals);
    }

    String awaitWords(String selector, String words) {
        return await(() -> text(selector), text -> text.contains(words));
    }

    void awaitTexts(String selector, String... expected) {
        await(() -> texts(selector), List.of(expected)::equals);
    }

    /** What is missing or hidden has no size. */
    Box box(String selector) {
        double[] edges = ((List<?>) run(
                        "const box = document.querySelector(arguments[0])?.getBoundingClientRect() ?? new DOMRect();"
                                + " return [box.left, box.top, box.right, box.bottom]",
                        selector))
                .stream().mapToDouble(edge -> ((Number) edge).doubleValue()).toArray();
        return new Box(edges[0], edges[1], edges[2], edges[3]);
    }

    /** Tells whether an element has more content than it shows without scrolling. */
    boolean overflows(String selector) {
        return (Boolean) run(
                "const e = document.querySelector(arguments[0]);"
                        + " return e.scrollWidth > e.clientWidth + 1 || (e !== document.documentElement && e.scrollHeight > e.clientHeight + 1)",
                selector);
    }

    double number(String expression) {
        return ((Number) run("return " + expression)).doubleValue();
    }

    Object run(String script, Object... arguments) {
        return driver.executeScript(script, arguments);
    }
}
