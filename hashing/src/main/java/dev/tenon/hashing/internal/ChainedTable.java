package dev.tenon.hashing.internal;

import dev.tenon.memory.internal.offheap.Raw;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Bucket chaining. A bucket holds three keys, and gives its fourth slot to the link to an overflow bucket.
 *
 * <pre>
 * | key 0 | key 1 | key 2 | 0 | value 0 | value 1 | value 2 | address of the next bucket, or 0 |
 * </pre>
 */
final class ChainedTable extends JoinHashTable {
    private static final int KEYS = 3;
    private static final int NEXT_OFFSET = Bucket.BYTES - Long.BYTES;

    private final AtomicLong nextSpare = new AtomicLong();

    ChainedTable(Setup setup, double keysPerBucket) {
        super(setup, keysPerBucket);
    }

    /** Evenly hashed keys need one overflow bucket for 22 rows. */
    @Override
    long spareBuckets(long rows) {
        return rows / 16 + 8;
    }

    @Override
    int keysPerHome() {
        return KEYS;
    }

    @Override
    void reset() {
        nextSpare.set(spareStart);
    }

    @Override
    long claim(long word, long home) {
        for (long bucket = home; bucket != 0; bucket = extend(bucket)) {
            long claim = Bucket.claim(bucket, word, KEYS, shared);
            if (claim != Bucket.FULL) {
                return claim;
            }
        }
        return Bucket.FULL;
    }

    @Override
    int moveOn(long[] words, ProbeState probeState, int open, int round) {
        int kept = 0;
        for (int i = 0; i < open; i++) {
            int row = probeState.open[i];
            long next = Raw.getLong(probeState.places[row] + NEXT_OFFSET);
            probeState.places[row] = next;
            probeState.open[kept] = row;
            kept += 1 - Bucket.zeroBit(next);
        }
        return kept;
    }

    /** Returns the bucket after a full one, adding it if need be, or 0 if the spares have run out. */
    private long extend(long bucket) {
        long next = Raw.getLongVolatile(bucket + NEXT_OFFSET);
        if (next != 0) {
            return next;
        }
        long spare = nextSpare.getAndAdd(Bucket.BYTES);
        if (spare >= spareEnd) {
            return 0;
        }
        // The loser of a race follows the winner's link, and its spare goes unused.
        long rival = Raw.compareAndExchange(bucket + NEXT_OFFSET, 0, spare);
        return rival == 0 ? spare : rival;
    }
}
