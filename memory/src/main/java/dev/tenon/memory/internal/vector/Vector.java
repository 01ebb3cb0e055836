package dev.tenon.memory.internal.vector;

import java.util.Arrays;
import java.util.List;

/**
 * One column of a {@link Chunk}: one to three arrays of longs, its <em>lanes</em>, as its {@link PhysicalType} says.
 * Data at rest is off-heap; a batch at a time passes through these arrays, whose loops the JIT vectorises.
 *
 * <p>A null row holds zero in every lane, but for a string's address, which may be any. {@link #nulls} means something
 * only while {@link #hasNulls} is set.
 */
public final class Vector {
    /** The longest string or binary value. */
    public static final int MAX_VALUE_BYTES = 1 << 30;

    public final PhysicalType physicalType;
    public final long[][] lanes;
    public final boolean[] nulls;
    public boolean hasNulls;

    /** That of the chunk which it was read into. */
    public Upcoming upcoming = Upcoming.NONE;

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
            bytes += (long) physicalType.lanes * Long.BYTES + 1;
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
        for (long[] lane : lanes) {
            Arrays.fill(lane, 0, count, 0);
        }
    }

    /** Becomes {@code count} rows of {@code source}, starting at its row {@code from}. */
    public void copy(Vector source, int from, int count) {
        for (int lane = 0; lane < lanes.length; lane++) {
            System.arraycopy(source.lanes[lane], from, lanes[lane], 0, count);
        }
        hasNulls = source.hasNulls;
        if (hasNulls) {
            System.arraycopy(source.nulls, from, nulls, 0, count);
        }
    }

    /** Becomes the listed rows of {@code source}, which may be this vector if the rows ascend. */
    public void gather(Vector source, int[] rows, int count) {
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

    public static void gather(long[] source, int[] rows, int count, long[] target) {
        for (int i = 0; i < count; i++) {
            target[i] = source[rows[i]];
        }
    }
}
