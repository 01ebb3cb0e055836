package dev.tenon.json.internal.read;

import dev.tenon.memory.DataException;
import dev.tenon.memory.internal.offheap.ByteBuilder;
import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.text.Messages;
import dev.tenon.memory.internal.text.Swar;
import java.util.function.LongSupplier;

/** Whole objects of an input, which one reader parses: its morsel. For one thread at a time. */
final class Piece implements AutoCloseable {
    static final int MAX_OBJECT_BYTES = 128 << 20;

    private static final long LINE_FEEDS = Swar.repeat((byte) '\n');

    final ByteBuilder text;

    /** The offset of the objects in the text. They run to its end. */
    long from;

    /** About where in the input it starts, in bytes, which orders it among the other pieces. */
    long number;

    int sampleGroup;

    /** Gives the line that the objects start on, which in a file takes reading up to there. */
    LongSupplier firstLine = () -> 1;

    private final String name;
    private final long usualBytes;

    Piece(String name, long usualBytes, MemoryContext memory) {
        this.name = name;
        this.usualBytes = usualBytes;
        this.text = new ByteBuilder(memory, "reading JSON from " + name);
    }

    /** Empties it, and gives back what a long object took. */
    void clear() {
        if (text.capacity() > 4 * usualBytes) {
            text.close();
        }
        text.truncate(0);
        from = 0;
    }

    long start() {
        return text.address() + from;
    }

    long end() {
        return text.address() + text.size();
    }

    /** Says where an address in it is, for a message. */
    String locate(long address) {
        return name + ", line " + (firstLine.getAsLong() + lineFeeds(start(), address));
    }

    /** Takes an address on the line where the object starts. */
    DataException tooLong(long address) {
        return new DataException(
                locate(address) + ": an object is longer than the limit of " + Messages.bytes(MAX_OBJECT_BYTES)
                        + "; look there for a brace that is never closed, or export the objects one to a line");
    }

    /** A word must be readable after the end. */
    static long lineFeeds(long start, long end) {
        long count = 0;
        for (long at = start; at < end; at += Long.BYTES) {
            count += Long.bitCount(
                    Swar.find(Raw.getLong(at), LINE_FEEDS) & Swar.firstBytes((int) Math.min(end - at, Long.BYTES)));
        }
        return count;
    }

    /** Returns the address after the first line feed, or -1. */
    static long afterLineFeed(long start, long end) {
        for (long at = start; at < end; at += Long.BYTES) {
            long found = Swar.find(Raw.getLong(at), LINE_FEEDS);
            if (found != 0) {
                long feed = at + Long.numberOfTrailingZeros(found) / Byte.SIZE;
                return feed < end ? feed + 1 : -1;
            }
        }
        return -1;
    }

    @Override
    public void close() {
        text.close();
    }
}
