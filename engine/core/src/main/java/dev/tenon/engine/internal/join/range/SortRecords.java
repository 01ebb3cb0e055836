package dev.tenon.engine.internal.join.range;

import dev.tenon.memory.internal.offheap.Raw;

/**
 * What is sorted in place of the build rows: a record for each, and as much room again to scatter them into.
 *
 * <pre>
 * | hash of the key word | sort key | address of the row |
 * </pre>
 *
 * A range of records lies at the same indexes in either buffer, so workers that have different ranges share nothing.
 */
record SortRecords(long records, long spare) {
    static final int BYTES = 24;
    static final int HASH = 0;
    static final int KEY = 8;
    static final int ROW = 16;

    /** Records that are yet to be sorted among themselves, and the buffer that they lie in. */
    record Range(long buffer, int from, int to) {
        int size() {
            return to - from;
        }

        Range part(int start, int end) {
            return new Range(buffer, start, end);
        }
    }

    /** The least and greatest values that a range has in the first field in which its records differ. */
    record Spread(int field, long least, long greatest) {
        static Spread of(Range range) {
            Spread hashes = of(range, HASH);
            return hashes.isEmpty() ? of(range, KEY) : hashes;
        }

        static Spread of(Range range, int field) {
            long least = Long.MAX_VALUE;
            long greatest = Long.MIN_VALUE;
            for (int i = range.from; i < range.to; i++) {
                long value = Raw.getLong(at(range.buffer, i) + field);
                least = Math.min(least, value);
                greatest = Math.max(greatest, value);
            }
            return new Spread(field, least, greatest);
        }

        boolean isEmpty() {
            return least == greatest;
        }

        Spread union(Spread other) {
            return new Spread(field, Math.min(least, other.least), Math.max(greatest, other.greatest));
        }

        /** Returns the leading bits in which the values differ. */
        Digit digit(int bits) {
            return new Digit(field, least, Math.max(Long.SIZE - Long.numberOfLeadingZeros(greatest - least) - bits, 0));
        }
    }

    record Digit(int field, long least, int shift) {
        void count(Range range, int[] counts) {
            for (int i = range.from; i < range.to; i++) {
                counts[of(at(range.buffer, i))]++;
            }
        }

        /** Copies each record to the index that {@code places} has for its digit, and advances that. */
        void scatter(Range range, long target, int[] places) {
            for (int i = range.from; i < range.to; i++) {
                long record = at(range.buffer, i);
                copy(record, at(target, places[of(record)]++));
            }
        }

        private int of(long record) {
            return (int) ((Raw.getLong(record + field) - least) >>> shift);
        }
    }

    static long at(long buffer, int index) {
        return buffer + (long) index * BYTES;
    }

    static void put(long record, long hash, long key, long row) {
        Raw.putLong(record + HASH, hash);
        Raw.putLong(record + KEY, key);
        Raw.putLong(record + ROW, row);
    }

    static void copy(long from, long to) {
        put(to, Raw.getLong(from + HASH), Raw.getLong(from + KEY), Raw.getLong(from + ROW));
    }

    long other(long buffer) {
        return buffer == records ? spare : records;
    }

    long hash(int index) {
        return Raw.getLong(at(records, index) + HASH);
    }

    long key(int index) {
        return Raw.getLong(at(records, index) + KEY);
    }

    long row(int index) {
        return Raw.getLong(at(records, index) + ROW);
    }
}
