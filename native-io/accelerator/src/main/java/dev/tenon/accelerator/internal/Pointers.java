package dev.tenon.accelerator.internal;

import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The six pointers of one caller's downcalls. It keeps each one's segment while the array or the address stays the same, so a
 * call makes no garbage, compiled or not. For one thread at a time.
 */
public final class Pointers {
    private static final int COUNT = 6;

    final MemorySegment[] segments = new MemorySegment[COUNT];
    private final @Nullable Object[] arrays = new Object[COUNT];

    public Pointers() {
        Arrays.fill(segments, MemorySegment.NULL);
    }

    Pointers set(int place, long[] array) {
        return holds(place, array) ? this : replace(place, array, MemorySegment.ofArray(array));
    }

    Pointers set(int place, int[] array) {
        return holds(place, array) ? this : replace(place, array, MemorySegment.ofArray(array));
    }

    Pointers set(int place, byte[] array) {
        return holds(place, array) ? this : replace(place, array, MemorySegment.ofArray(array));
    }

    Pointers set(int place, long address) {
        return arrays[place] == null && segments[place].address() == address
                ? this
                : replace(place, null, MemorySegment.ofAddress(address));
    }

    @SuppressWarnings("ReferenceEquality")
    private boolean holds(int place, Object array) {
        return arrays[place] == array;
    }

    private Pointers replace(int place, @Nullable Object array, MemorySegment segment) {
        arrays[place] = array;
        segments[place] = segment;
        return this;
    }
}
