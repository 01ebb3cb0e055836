package dev.tenon.memory.internal.vector;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One column of a {@link Chunk}: one to three arrays of longs, its <em>lanes</em>, as its {@link PhysicalType} says.
 * Data at rest is off-heap; a batch at a time passes through these arrays, whose loops the JIT vectorises.
 *
 * <p>A null row holds zero in every lane, but for a string's address, which may be any. {@link #nulls} means something
 * only while {@link #hasNulls} is set.
 *
 * <p>Strings from a {@link StringDictionary} may be <em>encoded</em>: each row then has its code as well, and a null row code 0.
 * The lanes hold the strings all the same, so only those who gain look at the codes. Whoever writes the lanes of a vector that may
 * be encoded calls {@link #dropCodes}, as the methods here do.
 */
public final class Vector {
    /** The longest string or binary value. */
    public static final int MAX_VALUE_BYTES = 1 << 30;

    private static final int[] NO_CODES = {};

    public final PhysicalType physicalType;
    public final long[][] lanes;
    public final boolean[] nulls;
    public boolean hasNulls;

    /** That of the chunk which it was read into. */
    public Upcoming upcoming = Upcoming.NONE;

    private @Nullable StringDictionary dictionary;
    private int[] codes = NO_CODES;

    public Vector(PhysicalType physicalType, int capacity) {
        this.physicalType = physicalType;
        this.lanes = new long[physicalType.lanes][];
        // A loop, because allocating both dimensions at once is a call into the runtime.
        for (int lane = 0; lane < lanes.length; lane++) {
            lanes[lane] = new long[capacity];
        }
        this.nulls = new boolean[capacity];
    }

    /** Returns the bytes that one row takes in vectors of these shapes. */
    public static long bytesPerRow(List<PhysicalType> shapes) {
        long bytes = 0;
        for (PhysicalType physicalType : shapes) {
            int codeBytes = physicalType == PhysicalType.BYTES ? Integer.BYTES : 0;
            bytes += (long) physicalType.lanes * Long.BYTES + 1 + codeBytes;
        }
        return bytes;
    }

    /** Returns the first lane: the values of a word, the low halves of a decimal, the addresses of bytes. */
    public long[] values() {
        return lanes[0];
    }

    /** Returns the lengths of a {@link PhysicalType#BYTES} vector. */
    public long[] lengths() {
        return lanes[1];
    }

    /** Returns the dictionary of the first rows, or null unless they are encoded. */
    public @Nullable StringDictionary dictionary(int count) {
        assert dictionary == null || dictionary.describes(this, count) : "the codes are stale";
        return dictionary;
    }

    /** They mean something only while there is a {@link #dictionary}. */
    public int[] codes() {
        return codes;
    }

    public void dropCodes() {
        dictionary = null;
    }

    /** Returns the codes, for the caller to fill. */
    int[] encodeBy(StringDictionary source) {
        dictionary = source;
        codes = codes.length == 0 ? new int[nulls.length] : codes;
        return codes;
    }

    public boolean isNull(int row) {
        return hasNulls && nulls[row];
    }

    /** Makes a row null. A writer clears {@link #hasNulls} before it fills the vector again. */
    public void setNull(int row) {
        if (!hasNulls) {
            Arrays.fill(nulls, false);
            hasNulls = true;
        }
        nulls[row] = true;
        dropCodes();
        for (long[] lane : lanes) {
            lane[row] = 0;
        }
    }

    /** Makes null the rows that are null in {@code source}. */
    public void addNulls(Vector source, int count) {
        for (int i = 0; source.hasNulls && i < count; i++) {
            if (source.nulls[i]) {
                setNull(i);
            }
        }
    }

    public void fillWithNulls(int count) {
        hasNulls = true;
        Arrays.fill(nulls, 0, count, true);
        dropCodes();
        for (long[] lane : lanes) {
            Arrays.fill(lane, 0, count, 0);
        }
    }

    /** Becomes {@code count} rows of {@code source}, starting at its row {@code from}. */
    public void copy(Vector source, int from, int count) {
        dropCodes();
        for (int lane = 0; lane < lanes.length; lane++) {
            System.arraycopy(source.lanes[lane], from, lanes[lane], 0, count);
        }
        hasNulls = source.hasNulls;
        if (hasNulls) {
            System.arraycopy(source.nulls, from, nulls, 0, count);
        }
    }

    /** Becomes the listed rows of another vector, or with null its first, and stays encoded if that is. */
    public void takeOver(Vector source, int @Nullable [] rows, int count) {
        StringDictionary theirs = source.dictionary;
        if (rows == null) {
            copy(source, 0, count);
            if (theirs != null) {
                System.arraycopy(source.codes, 0, encodeBy(theirs), 0, count);
            }
        } else {
            gather(source, rows, count);
            if (theirs != null) {
                gather(source.codes, rows, count, encodeBy(theirs));
            }
        }
    }

    /** Becomes the listed rows of {@code source}, which may be this vector if the rows ascend. Only then does it stay encoded. */
    public void gather(Vector source, int[] rows, int count) {
        if (dictionary != null && equals(source)) {
            gather(codes, rows, count, codes);
        } else {
            dropCodes();
        }
        for (int lane = 0; lane < lanes.length; lane++) {
            gather(source.lanes[lane], rows, count, lanes[lane]);
        }
        hasNulls = source.hasNulls;
        if (hasNulls) {
            for (int i = 0; i < count; i++) {
                nulls[i] = source.nulls[rows[i]];
            }
        }
    }

    private static void gather(int[] source, int[] rows, int count, int[] target) {
        for (int i = 0; i < count; i++) {
            target[i] = source[rows[i]];
        }
    }

    public static void gather(long[] source, int[] rows, int count, long[] target) {
        for (int i = 0; i < count; i++) {
            target[i] = source[rows[i]];
        }
    }
}
