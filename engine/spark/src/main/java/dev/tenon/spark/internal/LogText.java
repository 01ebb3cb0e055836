package dev.tenon.spark.internal;

/** Keeps users' text on one line of a log, and from being obeyed by a terminal. */
public final class LogText {
    private LogText() {}

    public static String quote(String text) {
        return "'" + text.replaceAll("[\\p{Cc}\\p{Cf}]", "?") + "'";
    }
}
