package dev.tenon.hashing.internal;

/**
 * Open addressing by whole cache lines: a key that finds its bucket full takes the next. Half full, it answers 96% of
 * hits from the home bucket, and the rest mostly from a line that the hardware has already fetched.
 */
final class BucketedTable extends JoinHashTable {
    BucketedTable(Setup setup, double keysPerBucket) {
        super(setup, keysPerBucket);
    }

    /** Claims a slot in the first bucket that has one, going once round those from {@code start} up to {@code end}. */
    static long claimFrom(long home, long word, long start, long end, boolean shared) {
        long bucket = home;
        do {
            long claim = Bucket.claim(bucket, word, Bucket.SLOTS, shared);
            if (claim != Bucket.FULL) {
                return claim;
            }
            bucket = after(bucket, start, end);
        } while (bucket != home);
        return Bucket.FULL;
    }

    @Override
    public void compact() {
        crowding = 1.6;
    }

    @Override
    long spareBuckets(long rows) {
        return 0;
    }

    @Override
    long claim(long word, long home) {
        return claimFrom(home, word, start, spareStart, shared);
    }

    @Override
    int moveOn(long[] words, ProbeState probeState, int open, int round) {
        int kept = 0;
        for (int i = 0; i < open; i++) {
            int row = probeState.open[i];
            long bucket = probeState.places[row];
            probeState.places[row] = after(bucket, start, spareStart);
            probeState.open[kept] = row;
            kept += Bucket.fullBit(bucket);
        }
        return kept;
    }

    private static long after(long bucket, long start, long end) {
        return bucket + Bucket.BYTES == end ? start : bucket + Bucket.BYTES;
    }
}
