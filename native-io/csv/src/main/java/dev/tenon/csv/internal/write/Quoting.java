package dev.tenon.csv.internal.write;

import dev.tenon.csv.internal.Dialect;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.text.Swar;
import dev.tenon.memory.internal.vector.ValueFormatter;

/**
 * Spells text and binary values as cells. An empty value is quoted, so that other readers can tell it from a null.
 * Methods that write return the address after what they wrote. Immutable.
 */
final class Quoting {
    /** What one byte can become: a doubled quote in text, and {@code \xFF} in a binary value. */
    static final int TEXT_GROWTH = 2;

    static final int BINARY_GROWTH = 4;

    private static final long LINE_FEEDS = Swar.repeat(Dialect.LF);
    private static final long RETURNS = Swar.repeat(Dialect.CR);

    private final byte quote;
    private final byte separator;
    private final long quotes;
    private final long separators;

    Quoting(Dialect dialect) {
        this.quote = dialect.quote();
        this.separator = dialect.separator();
        this.quotes = Swar.repeat(quote);
        this.separators = Swar.repeat(separator);
    }

    /** Writes a text cell. It copies whole words on the guess that no quotes are needed, and starts over if they are. */
    long text(long from, int length, long to) {
        boolean plain = length > Long.BYTES
                ? copyWords(from, length, to) == 0
                : length > 0 && (copyWord(from, to) & Swar.firstBytes(length)) == 0;
        return plain ? to + length : putQuote(escape(from, length, false, putQuote(to)));
    }

    long binary(long from, int length, long to) {
        return needsQuotes(from, length, true)
                ? putQuote(escape(from, length, true, putQuote(to)))
                : escape(from, length, true, to);
    }

    boolean needsQuotes(long from, int length, boolean binary) {
        for (int at = 0; at < length; at++) {
            byte next = Raw.getByte(from + at);
            if (next == separator || (!binary && (next == quote || next == Dialect.LF || next == Dialect.CR))) {
                return true;
            }
        }
        return length == 0;
    }

    /** Writes part of a cell's inside. Binary values are spelled as DuckDB spells them. */
    long escape(long from, int length, boolean binary, long to) {
        long end = to;
        for (int at = 0; at < length; at++) {
            byte next = Raw.getByte(from + at);
            if (binary && ValueFormatter.needsHex(next)) {
                Raw.putInt(end, ValueFormatter.hex(next));
                end += BINARY_GROWTH;
            } else {
                Raw.putByte(end++, next);
                if (next == quote) {
                    end = putQuote(end);
                }
            }
        }
        return end;
    }

    /** It needs SIMD. */
    long countSpecials(long from, long to) {
        return SimdSpecials.count(from, to, quote, separator);
    }

    long putQuote(long to) {
        Raw.putByte(to, quote);
        return to + 1;
    }

    /** The last word overlaps the one before it, so none needs a mask, and two need no loop. */
    private long copyWords(long from, int length, long to) {
        int last = length - Long.BYTES;
        long special = copyWord(from, to) | copyWord(from + last, to + last);
        for (int at = Long.BYTES; at < last; at += Long.BYTES) {
            special |= copyWord(from + at, to + at);
        }
        return special;
    }

    /** Returns flags for the bytes that call for quotes. */
    private long copyWord(long from, long to) {
        long word = Raw.getLong(from);
        Raw.putLong(to, word);
        return Swar.findFirst(word, quotes, separators, LINE_FEEDS, RETURNS);
    }
}
