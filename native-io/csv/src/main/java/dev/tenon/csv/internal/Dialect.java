package dev.tenon.csv.internal;

/**
 * How a file spells its rows.
 *
 * @param separator an ASCII character, as is {@code quote}
 * @param nullText what is read as null besides the empty cell
 */
public record Dialect(byte separator, byte quote, boolean header, String nullText) {
    public static final Dialect STANDARD = new Dialect((byte) ',', (byte) '"', true, "");

    public static final byte LF = '\n';
    public static final byte CR = '\r';
}
