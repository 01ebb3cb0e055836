package dev.tenon.memory.internal.offheap;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;

import dev.tenon.memory.internal.platform.UnsafeAccess;
import dev.tenon.memory.internal.text.Swar;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.VarHandle;
import org.agrona.BitUtil;
import org.jspecify.annotations.Nullable;

/**
 * Loads and stores at bare addresses, each of which compiles to a plain instruction.
 * Use it only on a {@link Block} that is still open, never on a caller's memory.
 *
 * <p>With {@code -Dtenon.checked=true} every access must lie inside an open block, or it throws.
 */
public final class Raw {
    public static final boolean CHECKED = Boolean.getBoolean("tenon.checked");

    /**
     * Agrona's accessors are used where the JVM's flags allow, and else one segment that spans the address space. The segment's accessors nest deeply, so they are slow until compiled, and many in one loop exhaust the JIT's budget for inlining.
     */
    private static final @Nullable UnsafeAccess UNSAFE =
            Boolean.parseBoolean(System.getProperty("tenon.unsafe", "true")) ? UnsafeAccess.find() : null;

    @SuppressWarnings("restricted")
    private static final MemorySegment ALL = MemorySegment.NULL.reinterpret(Long.MAX_VALUE);

    private static final VarHandle ATOMIC_LONG = JAVA_LONG.varHandle();

    /** Up to this, copying words beats the call that a bulk copy makes. */
    private static final int BULK_COPY_BYTES = 64;

    private static final int STRIDE_BYTES = 4 * Long.BYTES;

    private static final long GOLDEN_RATIO = 0x9E37_79B9_7F4A_7C15L;

    private Raw() {}

    /** Returns the whole address space for one access, by the Vector API or a bulk call, to the given range. */
    public static MemorySegment covering(long address, long bytes) {
        check(address, bytes);
        return ALL;
    }

    /** Returns a segment of exactly this range. It must not outlive the block or reach a caller. */
    public static MemorySegment slice(long address, long bytes) {
        return covering(address, bytes).asSlice(address, bytes);
    }

    public static byte getByte(long address) {
        check(address, Byte.BYTES);
        return UNSAFE != null ? UNSAFE.getByte(address) : ALL.get(JAVA_BYTE, address);
    }

    public static void putByte(long address, byte value) {
        check(address, Byte.BYTES);
        if (UNSAFE != null) {
            UNSAFE.putByte(address, value);
        } else {
            ALL.set(JAVA_BYTE, address, value);
        }
    }

    public static int getInt(long address) {
        check(address, Integer.BYTES);
        return UNSAFE != null ? UNSAFE.getInt(address) : ALL.get(JAVA_INT_UNALIGNED, address);
    }

    public static void putInt(long address, int value) {
        check(address, Integer.BYTES);
        if (UNSAFE != null) {
            UNSAFE.putInt(address, value);
        } else {
            ALL.set(JAVA_INT_UNALIGNED, address, value);
        }
    }

    public static long getLong(long address) {
        check(address, Long.BYTES);
        return UNSAFE != null ? UNSAFE.getLong(address) : ALL.get(JAVA_LONG_UNALIGNED, address);
    }

    public static void putLong(long address, long value) {
        check(address, Long.BYTES);
        if (UNSAFE != null) {
            UNSAFE.putLong(address, value);
        } else {
            ALL.set(JAVA_LONG_UNALIGNED, address, value);
        }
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

    /** Pulls the first and the last line of each value into the cache, as {@link #touch} does. Of an empty value it reads the byte before. */
    public static long touchEnds(long[] addresses, long[] lengths, int count) {
        long sum = 0;
        for (int i = 0; i < count; i++) {
            sum += getByte(addresses[i] - 1 + Math.min(lengths[i], 1)) + getByte(addresses[i] - 1 + lengths[i]);
        }
        return sum;
    }

    /** Pulls a range into the cache, as {@link #touch} does. */
    public static long touchRange(long address, long bytes) {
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
        int last = ((int) bytes - 1) & -Long.BYTES;
        if (last >= 0) {
            copyStride(from, to, 0, last);
        }
        if (last >= STRIDE_BYTES) {
            copyStride(from, to, STRIDE_BYTES, last);
        }
    }

    /** Compares by whole words, so it reads up to seven bytes past the ends. */
    public static boolean equal(long first, long second, long bytes) {
        if (bytes > BULK_COPY_BYTES) {
            return MemorySegment.mismatch(
                            covering(first, bytes),
                            first,
                            first + bytes,
                            covering(second, bytes),
                            second,
                            second + bytes)
                    < 0;
        }
        if (bytes < Long.BYTES) {
            return bytes == 0 || difference(first, second, 0) << (Long.SIZE - 8 * bytes) == 0;
        }
        int last = (int) bytes - Long.BYTES;
        long differing = strideDifference(first, second, 0, last);
        return (bytes <= STRIDE_BYTES ? differing : differing | strideDifference(first, second, STRIDE_BYTES, last))
                == 0;
    }

    /** A quick hash for small tables. It reads up to seven bytes past the end. */
    public static long hash(long address, long bytes, long seed) {
        long hash = seed;
        for (long at = 0; at < bytes; at += Long.BYTES) {
            long word = hash ^ (getLong(address + at) & Swar.firstBytes((int) Math.min(bytes - at, Long.BYTES)));
            hash = Math.unsignedMultiplyHigh(word, GOLDEN_RATIO) ^ word * GOLDEN_RATIO;
        }
        return hash;
    }

    public static byte[] toArray(long address, long bytes) {
        return slice(address, bytes).toArray(JAVA_BYTE);
    }

    /** Four words, of which those past the last are the last again. A loop would mispredict its end for each value. */
    private static void copyStride(long from, long to, int at, int last) {
        copyWord(from, to, at);
        copyWord(from, to, Math.min(at + 8, last));
        copyWord(from, to, Math.min(at + 16, last));
        copyWord(from, to, Math.min(at + 24, last));
    }

    private static void copyWord(long from, long to, int at) {
        putLong(to + at, getLong(from + at));
    }

    private static long strideDifference(long first, long second, int at, int last) {
        return difference(first, second, Math.min(at, last))
                | difference(first, second, Math.min(at + 8, last))
                | difference(first, second, Math.min(at + 16, last))
                | difference(first, second, Math.min(at + 24, last));
    }

    private static long difference(long first, long second, int at) {
        return getLong(first + at) ^ getLong(second + at);
    }

    private static void check(long address, long bytes) {
        if (CHECKED) {
            OpenBlocks.check(address, bytes);
        }
    }
}
