package dev.tenon.memory.internal;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;

import java.lang.foreign.MemorySegment;
import java.lang.invoke.VarHandle;
import org.agrona.BitUtil;

/**
 * Loads and stores at bare addresses. One constant segment spans the address space, so an access compiles to a plain
 * instruction. Use it only on a {@link Block} that is still open, never on a caller's memory.
 *
 * <p>With {@code -Dtenon.checked=true} every access must lie inside an open block, or it throws.
 */
public final class Raw {
    public static final boolean CHECKED = Boolean.getBoolean("tenon.checked");

    @SuppressWarnings("restricted")
    private static final MemorySegment ALL = MemorySegment.NULL.reinterpret(Long.MAX_VALUE);

    private static final VarHandle ATOMIC_LONG = JAVA_LONG.varHandle();

    /** Below this, a loop over words beats the call that a bulk copy makes. */
    private static final int BULK_COPY_BYTES = 128;

    private Raw() {}

    /** Returns the whole address space for one access, by the Vector API or a bulk call, to the given range. */
    public static MemorySegment covering(long address, long bytes) {
        if (CHECKED) {
            OpenBlocks.check(address, bytes);
        }
        return ALL;
    }

    /** Returns a segment of exactly this range. It must not outlive the block or reach a caller. */
    public static MemorySegment slice(long address, long bytes) {
        return covering(address, bytes).asSlice(address, bytes);
    }

    public static byte getByte(long address) {
        return covering(address, Byte.BYTES).get(JAVA_BYTE, address);
    }

    public static void putByte(long address, byte value) {
        covering(address, Byte.BYTES).set(JAVA_BYTE, address, value);
    }

    public static int getInt(long address) {
        return covering(address, Integer.BYTES).get(JAVA_INT_UNALIGNED, address);
    }

    public static void putInt(long address, int value) {
        covering(address, Integer.BYTES).set(JAVA_INT_UNALIGNED, address, value);
    }

    public static long getLong(long address) {
        return covering(address, Long.BYTES).get(JAVA_LONG_UNALIGNED, address);
    }

    public static void putLong(long address, long value) {
        covering(address, Long.BYTES).set(JAVA_LONG_UNALIGNED, address, value);
    }

    public static long getLongVolatile(long address) {
        return (long) ATOMIC_LONG.getVolatile(covering(address, Long.BYTES), address);
    }

    /** Stores {@code value} if the word is {@code expected}, and returns what the word was. */
    public static long compareAndExchange(long address, long expected, long value) {
        return (long) ATOMIC_LONG.compareAndExchange(covering(address, Long.BYTES), address, expected, value);
    }

    public static long getAndSet(long address, long value) {
        return (long) ATOMIC_LONG.getAndSet(covering(address, Long.BYTES), address, value);
    }

    /**
     * Pulls the lines at these addresses into the cache. The JVM has no prefetch, but independent loads in a loop of
     * their own overlap their misses. The caller must keep the result, or the JIT drops the loop.
     */
    public static long touch(long[] addresses, int count) {
        long sum = 0;
        for (int i = 0; i < count; i++) {
            sum += getLong(addresses[i]);
        }
        return sum;
    }

    /** Pulls a range into the cache, as {@link #touch} does. */
    public static long sweep(long address, long bytes) {
        long sum = 0;
        for (long at = 0; at < bytes; at += BitUtil.CACHE_LINE_LENGTH) {
            sum += getByte(address + at);
        }
        return sum;
    }

    public static void zero(long address, long bytes) {
        slice(address, bytes).fill((byte) 0);
    }

    /** Zeroes one piece of a range, so that threads can share the work and no step is long. False if there is no such piece. */
    public static boolean zeroPiece(long address, long bytes, long piece) {
        long from = piece * BlockPool.HUGE_PAGE_BYTES;
        if (from < bytes) {
            zero(address + from, Math.min(BlockPool.HUGE_PAGE_BYTES, bytes - from));
        }
        return from < bytes;
    }

    /** Copies exactly these bytes. The ranges may overlap. */
    public static void copy(long from, long to, long bytes) {
        MemorySegment.copy(covering(from, bytes), from, covering(to, bytes), to, bytes);
    }

    /** Copies whole words, so it reads and writes up to seven bytes past the end. The ranges must not overlap. */
    public static void copyWords(long from, long to, long bytes) {
        if (bytes > BULK_COPY_BYTES) {
            copy(from, to, bytes);
            return;
        }
        for (int at = 0; at < (int) bytes; at += Long.BYTES) {
            putLong(to + at, getLong(from + at));
        }
    }

    /** Compares by whole words, so it reads up to seven bytes past the ends. */
    public static boolean equal(long first, long second, long bytes) {
        long at = 0;
        for (; at + Long.BYTES <= bytes; at += Long.BYTES) {
            if (getLong(first + at) != getLong(second + at)) {
                return false;
            }
        }
        return at == bytes || (getLong(first + at) ^ getLong(second + at)) << (Long.SIZE - 8 * (bytes - at)) == 0;
    }

    public static byte[] toArray(long address, long bytes) {
        return slice(address, bytes).toArray(JAVA_BYTE);
    }
}
