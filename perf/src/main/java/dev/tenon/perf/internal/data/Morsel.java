package dev.tenon.perf.internal.data;

import java.util.stream.LongStream;
import java.util.stream.Stream;

/** A range of rows that one thread takes at a time. */
public record Morsel(long from, long to) {
    private static final long ROWS = 1 << 16;

    /** Cuts the rows into a parallel stream. */
    public static Stream<Morsel> cover(long rows) {
        return LongStream.range(0, Math.ceilDiv(rows, ROWS))
                .parallel()
                .mapToObj(index -> new Morsel(index * ROWS, Math.min(rows, (index + 1) * ROWS)));
    }
}
