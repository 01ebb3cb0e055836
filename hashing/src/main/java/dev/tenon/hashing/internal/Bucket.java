package dev.tenon.hashing.internal;

import dev.tenon.memory.internal.offheap.Raw;
import java.lang.invoke.VarHandle;

/**
 * One cache line of a table.
 *
 * <pre>
 * | key 0 | key 1 | key 2 | key 3 | value 0 | value 1 | value 2 | value 3 |
 * </pre>
 *
 * A key of zero marks a free slot. Slots fill from the left, and never become free again.
 */
final class Bucket {
    static final int BYTES = 64;
    static final int SLOTS = 4;

    /** From a key to its value. */
    static final int VALUE_OFFSET = SLOTS * Long.BYTES;

    /** What {@link #claim} returns for a full bucket. Any other result is the address of a value. */
    static final long FULL = 0;

    /** Set in that result if the key was there already. */
    static final long PRESENT = 1;

    private Bucket() {}

    /** Returns a bit for each slot that holds this key. Only the hottest loop takes {@link SimdBucket}, which is very slow until compiled. */
    static int slotsHolding(long bucket, long key) {
        return zeroBit(Raw.getLong(bucket) ^ key)
                | zeroBit(Raw.getLong(bucket + 8) ^ key) << 1
                | zeroBit(Raw.getLong(bucket + 16) ^ key) << 2
                | zeroBit(Raw.getLong(bucket + 24) ^ key) << 3;
    }

    /**
     * Stores a key and its value in a bucket of one thread's own. It returns false if the key is 0 or is there already,
     * or if the first {@code slots} are taken.
     */
    static boolean tryPut(long bucket, long key, long value, int slots) {
        long first = Raw.getLong(bucket);
        long second = Raw.getLong(bucket + 8);
        long third = Raw.getLong(bucket + 16);
        long taken = (first | -first) >>> 63;
        taken += ((second | -second) >>> 63) + ((third | -third) >>> 63);
        if (first == key
                || second == key
                || third == key
                || Raw.getLong(bucket + 24) != 0
                || key == 0
                || taken == slots) {
            return false;
        }
        Raw.putLong(bucket + taken * Long.BYTES, key);
        Raw.putLong(bucket + taken * Long.BYTES + VALUE_OFFSET, value);
        return true;
    }

    /** Returns the address of the first marked slot's key. With none marked it is slot 0's, which saves a branch. */
    static long keyAt(long bucket, int slots) {
        return bucket + ((Integer.numberOfTrailingZeros(slots) & (SLOTS - 1)) << 3);
    }

    /** Returns 1 if all four slots are taken, else 0. */
    static int fullBit(long bucket) {
        return 1 - zeroBit(Raw.getLong(bucket + VALUE_OFFSET - Long.BYTES));
    }

    /** Finds the key, or takes a free slot for it among the first {@code slots}. Lock-free if {@code shared}. */
    static long claim(long bucket, long key, int slots, boolean shared) {
        while (true) {
            int free = slotsHolding(bucket, 0) & ((1 << slots) - 1);
            if (shared) {
                // Free slots are read first: another thread's copy of this key is then either seen, or fails the swap.
                VarHandle.acquireFence();
            }
            int holding = slotsHolding(bucket, key);
            if (holding != 0) {
                return keyAt(bucket, holding) + VALUE_OFFSET + PRESENT;
            }
            if (free == 0) {
                return FULL;
            }
            long slot = keyAt(bucket, free);
            if (!shared) {
                Raw.putLong(slot, key);
                return slot + VALUE_OFFSET;
            }
            if (Raw.compareAndExchange(slot, 0, key) == 0) {
                return slot + VALUE_OFFSET;
            }
        }
    }

    /** Returns 1 for zero, else 0. A comparison would let the JIT compile a branch that data then mispredicts. */
    static int zeroBit(long value) {
        return (int) (((value - 1) & ~value) >>> 63);
    }
}
