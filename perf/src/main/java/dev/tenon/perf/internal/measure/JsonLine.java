package dev.tenon.perf.internal.measure;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.StringJoiner;

/** A flat JSON object on one line. Its keys and labels need no escaping. */
public final class JsonLine {
    private static final MathContext DIGITS = new MathContext(5);

    private final StringJoiner members = new StringJoiner(",", "{", "}");

    public JsonLine put(String key, Enum<?> label) {
        return put(key, Labels.of(label));
    }

    public JsonLine put(String key, String label) {
        return member(key, '"' + label + '"');
    }

    public JsonLine put(String key, long value) {
        return member(key, Long.toString(value));
    }

    public JsonLine put(String key, boolean value) {
        return member(key, Boolean.toString(value));
    }

    /** Leaves out a figure that was not measured, which is NaN. */
    public JsonLine put(String key, double value) {
        return Double.isFinite(value)
                ? member(key, BigDecimal.valueOf(value).round(DIGITS).toPlainString())
                : this;
    }

    private JsonLine member(String key, String json) {
        members.add('"' + key + "\":" + json);
        return this;
    }

    @Override
    public String toString() {
        return members.toString();
    }
}
