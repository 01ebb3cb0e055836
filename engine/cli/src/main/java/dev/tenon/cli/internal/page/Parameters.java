package dev.tenon.cli.internal.page;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tenon.cli.internal.view.IntervalLevel;
import java.net.URLDecoder;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A request's query string. An empty value counts as none, and one that no page would send is {@link Malformed}. */
record Parameters(Map<String, String> values) {
    /** Its message names the parameter and what it takes, and repeats nothing of the request. */
    static final class Malformed extends RuntimeException {
        private static final long serialVersionUID = 1;

        Malformed(String name, String expected) {
            super("The " + name + " is not valid; give " + expected + ".");
        }
    }

    /** The server has already refused an address with a broken escape. */
    static Parameters parse(@Nullable String rawQuery) {
        Map<String, String> values = new HashMap<>();
        for (String pair : (rawQuery == null ? "" : rawQuery).split("&", -1)) {
            String[] parts = pair.split("=", 2);
            if (parts.length == 2 && !parts[1].isEmpty()) {
                values.put(parts[0], URLDecoder.decode(parts[1], UTF_8));
            }
        }
        return new Parameters(values);
    }

    String text(String name) {
        return values.getOrDefault(name, "");
    }

    /** The default is the least. */
    int whole(String name, int least, int most) {
        String text = values.getOrDefault(name, Integer.toString(least));
        if (!text.matches("\\d{1,10}") || Long.parseLong(text) < least || Long.parseLong(text) > most) {
            throw new Malformed(name, "a whole number from " + least + " to " + most);
        }
        return Integer.parseInt(text);
    }

    /** Takes from {@code usual} what is not given. */
    IntervalLevel level(IntervalLevel usual) {
        String anytime = values.getOrDefault("anytime", Boolean.toString(usual.anytime()));
        if (!anytime.matches("true|false")) {
            throw new Malformed("value of anytime", "true or false");
        }
        double confidence = values.containsKey("confidence") ? number(text("confidence")) : usual.confidence();
        if (!(confidence > 0 && confidence < 1)) {
            throw new Malformed("confidence", "a number above 0 and below 1");
        }
        return new IntervalLevel(confidence, Boolean.parseBoolean(anytime));
    }

    private static double number(String text) {
        try {
            return Double.parseDouble(text);
        } catch (NumberFormatException _) {
            return Double.NaN;
        }
    }
}
