package dev.tenon.memory.internal.vector;

import dev.tenon.memory.internal.offheap.Raw;

/**
 * The strings that a dictionary-encoded column draws from, each known by its <em>code</em>. They never change, so what is worked
 * out for a code holds for every {@link Vector} that names this same object. Its memory is its reader's, and is valid while that
 * of such a vector's strings is.
 *
 * <pre>
 * entries   | length (4) | bytes | length (4) | bytes | ... | a readable word |     as in a page of Parquet
 * offsets   | where each entry starts (4), then where the last ends |
 * </pre>
 */
public final class StringDictionary {
    private final long entries;
    private final long offsets;
    private final int size;

    public StringDictionary(long entries, long offsets, int size) {
        this.entries = entries;
        this.offsets = offsets;
        this.size = size;
    }

    public int size() {
        return size;
    }

    /** Replaces codes, which must be below the size, by the addresses of their strings. */
    public void lookUp(long[] codes, long[] lengths, int count) {
        for (int i = 0; i < count; i++) {
            long bounds = Raw.getLong(offsets + codes[i] * Integer.BYTES);
            long from = (int) bounds + (long) Integer.BYTES;
            codes[i] = entries + from;
            lengths[i] = (bounds >>> Integer.SIZE) - from;
        }
    }

    /** Turns a vector whose first lane holds codes into their strings, and leaves it encoded. A null row must have code 0. */
    public void decode(Vector vector, int count) {
        long[] values = vector.values();
        int[] codes = vector.encodeBy(this);
        for (int row = 0; row < count; row++) {
            codes[row] = (int) values[row];
        }
        lookUp(values, vector.lengths(), count);
        for (int row = 0; vector.hasNulls && row < count; row++) {
            vector.lengths()[row] &= vector.nulls[row] ? 0 : -1;
        }
    }

    /** Tells whether a vector's codes stand for its strings, which they do not if someone wrote to it and left them. */
    boolean describes(Vector vector, int count) {
        for (int row = 0; row < count; row++) {
            int code = vector.codes()[row];
            if (code >= size
                    || !(vector.isNull(row)
                            || vector.values()[row]
                                    == entries + Raw.getInt(offsets + (long) code * Integer.BYTES) + Integer.BYTES)) {
                return false;
            }
        }
        return true;
    }
}
