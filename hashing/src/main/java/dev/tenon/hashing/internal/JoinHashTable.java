package dev.tenon.hashing.internal;

import dev.tenon.accelerator.internal.Accelerator;
import dev.tenon.hashing.TableKind;
import dev.tenon.memory.MemoryLimitException;
import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.offheap.ScratchBuffer;
import dev.tenon.memory.internal.platform.Simd;
import dev.tenon.memory.internal.text.Messages;
import dev.tenon.memory.internal.vector.Selection;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Maps 64-bit key words (see {@link KeyEncoder}) to 64-bit values, a batch at a time. The subclasses share the
 * {@link Bucket} and these loops, and differ in where a key goes when its home bucket is full.
 *
 * <pre>
 * | home buckets | spare buckets, for the subclass's use | the bucket of word 0 | nodes, if linked |
 * </pre>
 *
 * A table starts <em>flat</em>, with each value beside its key. The first duplicate key ends that attempt, and the next
 * is <em>linked</em>: a key's value is then the head of a list of {@link ChainNode}s.
 *
 * <p>To build one: {@link #allocate}, {@link #clear} every piece, {@link #insert}, {@link #seal}. If an insert or the
 * seal fails, start again with {@link #reallocate}. One thread may alternate inserts and lookups, and grows a table by
 * building it again. In a shared table many threads clear and insert at once, and later look up at once; whoever
 * separates those phases publishes the contents.
 */
public abstract sealed class JoinHashTable implements JoinIndex, AutoCloseable
        permits BucketedTable, ChainedTable, CuckooTable {
    /** About what a flat table takes for a row. A linked one takes half as much again. */
    public static final int BYTES_PER_ROW = 32;

    private static final long MAX_BUCKETS = 0xFFFF_FFFFL;

    /**
     * What a table is made from.
     *
     * @param shared whether several threads insert at once
     * @param cacheBytes the size up to which a table can be expected in the cache
     */
    public record Setup(MemoryContext memory, boolean shared, long seed, long cacheBytes) {}

    final boolean shared;
    long seed;
    long buckets;
    long start;
    long spareStart;
    long spareEnd;

    /** How many times as many rows a linked table has for each bucket. */
    double crowding = 1;

    private final ScratchBuffer memory;
    private final long cacheBytes;
    private final AtomicLong inserted = new AtomicLong();
    private double keysPerBucket;
    private long capacity;
    private boolean linked;
    private volatile boolean sawDuplicate;
    private volatile boolean overflowed;

    JoinHashTable(Setup setup, double keysPerBucket) {
        this.memory = new ScratchBuffer(setup.memory(), "the hash table");
        this.shared = setup.shared();
        this.seed = setup.seed();
        this.cacheBytes = setup.cacheBytes();
        this.keysPerBucket = keysPerBucket;
    }

    /** The numbers are keys a bucket. A lower load gains nothing: nearly all hits are in the home bucket already. */
    public static JoinHashTable create(TableKind kind, Setup setup) {
        return switch (kind) {
            case CHAINED -> new ChainedTable(setup, 1.5);
            case CUCKOO -> new CuckooTable(setup, 2.5);
            case BUCKETED, AUTO -> new BucketedTable(setup, 2);
        };
    }

    /** Returns the most that a table takes for a row: linked, and rounded up to a size class. */
    public static int maxBytesPerRow(TableKind kind) {
        return kind == TableKind.CHAINED ? 72 : 54;
    }

    /** Returns the most that a {@linkplain #compact compact} table takes for a row. */
    public static int maxCompactBytesPerRow(TableKind kind) {
        return kind == TableKind.BUCKETED ? 41 : maxBytesPerRow(kind);
    }

    /**
     * Has the table, if it is linked, pay for its nodes with fewer buckets. Duplicates need none of their own, so it gets crowded
     * only where there are few of them.
     */
    public void compact() {}

    /** Returns how many spare buckets a table of that many rows needs. */
    abstract long spareBuckets(long rows);

    /** Finds or places a word other than 0, as {@link Bucket#claim} does. */
    abstract long claim(long word, long home);

    /**
     * Moves each row that is still being sought on to the next bucket that could hold its word, and drops the rows that
     * have none. Returns how many remain. Round 0 leaves the home bucket.
     */
    abstract int moveOn(long[] words, ProbeState probeState, int open, int round);

    /** Returns how many of a bucket's slots hold keys. */
    int keysPerHome() {
        return Bucket.SLOTS;
    }

    /** Forgets what the subclass knew of earlier contents. */
    void reset() {}

    /** Finishes what concurrent inserts put off, and tells whether all keys found a slot. */
    boolean settle() {
        return true;
    }

    /** Sizes the table for up to that many rows. It holds garbage until it is cleared. */
    public final void allocate(long rows, boolean expectDuplicates) {
        capacity = rows;
        linked = expectDuplicates;
        sawDuplicate = false;
        buckets = homeBuckets(rows);
        if (buckets > MAX_BUCKETS) {
            throw new MemoryLimitException("one hash table cannot hold " + Messages.count(rows, "row")
                    + "; choose an algorithm that partitions");
        }
        start = memory.atLeast(bytesFor(rows));
        spareStart = start + buckets * Bucket.BYTES;
        spareEnd = spareStart + spareBuckets(rows) * Bucket.BYTES;
        inserted.set(0);
        overflowed = false;
        reset();
    }

    /** Allocates again after a failed attempt: linked after a duplicate, larger and with a new seed after an overflow. */
    public final void reallocate() {
        reallocate(capacity);
    }

    /** As {@link #reallocate()}, for another number of rows. */
    public final void reallocate(long rows) {
        if (overflowed) {
            seed = KeyHash.combine(seed, buckets);
            keysPerBucket *= 0.8;
        }
        allocate(rows, linked || sawDuplicate);
    }

    /** Returns about what {@link #reallocate(long)} would take. */
    public final long bytesFor(long rows) {
        return (homeBuckets(rows) + spareBuckets(rows) + 1) * Bucket.BYTES
                + (linked || sawDuplicate ? rows * ChainNode.BYTES : 0);
    }

    public final boolean isLinked() {
        return linked;
    }

    @Override
    public final boolean givesOneLastingValue() {
        return !linked;
    }

    public final boolean hasFailed() {
        return sawDuplicate || overflowed;
    }

    /** Clears one piece, counted from 0, or returns false if there is no such piece. */
    public final boolean clear(long piece) {
        return Raw.zeroPiece(start, nodes() - start, piece);
    }

    /** Adds a batch, or {@linkplain #hasFailed fails}. The {@link ProbeState} serves as working space. */
    public final void insert(long[] words, long[] values, int count, ProbeState probeState) {
        assert buckets > 0 : "the table is not allocated";
        long first = inserted.getAndAdd(count);
        if (first + count > capacity) {
            throw new IllegalStateException("the table was allocated for " + capacity + " rows");
        }
        hash(words, count, probeState.places, start, buckets, seed);
        probeState.touched = Raw.touch(probeState.places, count);
        if (linked) {
            insertLinked(words, values, count, probeState.places, nodes() + first * ChainNode.BYTES);
        } else {
            insertFlat(
                    words,
                    values,
                    shared ? Selection.listAll(count, probeState.open) : fillHomes(words, values, count, probeState),
                    probeState);
        }
    }

    /** Ends the inserts, on one thread, and tells whether the table is good. */
    public final boolean seal() {
        if (!hasFailed() && !settle()) {
            overflowed = true;
        }
        return !hasFailed();
    }

    @Override
    public final void find(long[] words, int count, ProbeState probeState) {
        assert buckets > 0 && !hasFailed() : "the table is not built";
        int open = searchHomes(words, count, probeState);
        int missing = 0;
        for (int round = 0; open > 0; round++) {

            int moved = moveOn(words, probeState, open, round);
            missing += open - moved;
            open = probeOpen(words, moved, probeState);
        }
        if (holdsZero(words, count)) {
            missing += findZeros(words, count, probeState);
        }
        probeState.collect(count, missing == 0, linked);
    }

    @Override
    public final void close() {
        memory.close();
    }

    final long home(long word, long seed) {
        return start + KeyHash.below(buckets, word, seed) * Bucket.BYTES;
    }

    private long homeBuckets(long rows) {
        return (long) (rows / (linked || sawDuplicate ? keysPerBucket * crowding : keysPerBucket)) + 1;
    }

    private long nodes() {
        return spareEnd + Bucket.BYTES;
    }

    /** Returns how many words are not in their home buckets, and lists their rows as open. */
    private int searchHomes(long[] words, int count, ProbeState state) {
        if (Accelerator.takes(count)) {
            return state.lineSearch().search(start, buckets, seed, words, count, state.upcoming);
        }
        findHomes(words, count, state);
        probeHomes(words, count, state.places, state.values, state.found);
        return Selection.listZero(state.found, count, state.open);
    }

    private void findHomes(long[] words, int count, ProbeState probeState) {
        long[] homes = probeState.places;
        hash(words, count, homes, start, buckets, seed);
        if (spareStart - start > cacheBytes) {
            // Only the buckets are loaded ahead. Doing the same for the rows that they point to gains nothing.
            probeState.touched = Raw.touch(homes, count);
        }
    }

    private static void hash(long[] words, int count, long[] homes, long start, long buckets, long seed) {
        for (int i = 0; i < count; i++) {
            homes[i] = start + KeyHash.below(buckets, words[i], seed) * Bucket.BYTES;
        }
    }

    /**
     * Puts the words whose home buckets have room there, and lists the others as open. Its branches are rarely taken,
     * so the misses of many inserts overlap.
     */
    private int fillHomes(long[] words, long[] values, int count, ProbeState state) {
        long[] homes = state.places;
        int[] open = state.open;
        int slots = keysPerHome();
        int listed = 0;
        for (int i = 0; i < count; i++) {
            if (!Bucket.tryPut(homes[i], words[i], values[i], slots)) {
                open[listed++] = i;
            }
        }
        return listed;
    }

    /** Inserts the open rows. */
    private void insertFlat(long[] words, long[] values, int open, ProbeState state) {
        for (int listed = 0; listed < open; listed++) {
            int i = state.open[listed];
            long claim = claimAny(words[i], state.places[i]);
            if (claim == Bucket.FULL) {
                overflowed = true;
                return;
            }
            if ((claim & Bucket.PRESENT) != 0) {
                sawDuplicate = true;
                return;
            }
            Raw.putLong(claim, values[i]);
        }
    }

    private void insertLinked(long[] words, long[] values, int count, long[] homes, long firstNode) {
        for (int i = 0; i < count; i++) {
            long head = claimAny(words[i], homes[i]) & ~Bucket.PRESENT;
            if (head == Bucket.FULL) {
                overflowed = true;
                return;
            }
            long node = firstNode + (long) i * ChainNode.BYTES;
            if (shared) {
                ChainNode.write(node, values[i], Raw.getAndSet(head, node));
            } else {
                ChainNode.write(node, values[i], Raw.getLong(head));
                Raw.putLong(head, node);
            }
        }
    }

    /** Word 0 would read as a free slot, so it has a bucket to itself, under another key. */
    private long claimAny(long word, long home) {
        return word == 0 ? Bucket.claim(spareEnd, 1, 1, shared) : claim(word, home);
    }

    /** No branch on the outcome: every row stores a value, which after a miss means nothing. */
    private static void probeHomes(long[] words, int count, long[] homes, long[] values, byte[] found) {
        for (int i = 0; i < count; i++) {
            long home = homes[i];
            int slots = Simd.ENABLED ? SimdBucket.slotsHolding(home, words[i]) : Bucket.slotsHolding(home, words[i]);
            values[i] = Raw.getLong(Bucket.keyAt(home, slots) + Bucket.VALUE_OFFSET);
            found[i] = (byte) slots;
        }
    }

    private static int probeOpen(long[] words, int count, ProbeState probeState) {
        int[] open = probeState.open;
        for (int i = 0; i < count; i++) {
            int row = open[i];
            long bucket = probeState.places[row];
            int slots = Bucket.slotsHolding(bucket, words[row]);
            probeState.values[row] = Raw.getLong(Bucket.keyAt(bucket, slots) + Bucket.VALUE_OFFSET);
            probeState.found[row] = (byte) slots;
        }
        // A loop of its own: a store whose address waits for a cache miss holds up the loads behind it.
        int missed = 0;
        for (int i = 0; i < count; i++) {
            int row = open[i];
            open[missed] = row;
            missed += (probeState.found[row] - 1) >>> 31;
        }
        return missed;
    }

    static boolean holdsZero(long[] words, int count) {
        long signs = 0;
        for (int i = 0; i < count; i++) {
            signs |= (words[i] - 1) & ~words[i];
        }
        return signs < 0;
    }

    private int findZeros(long[] words, int count, ProbeState probeState) {
        boolean present = Raw.getLong(spareEnd) != 0;
        for (int i = 0; i < count; i++) {
            if (words[i] == 0) {
                probeState.found[i] = (byte) (present ? 1 : 0);
                probeState.values[i] = Raw.getLong(spareEnd + Bucket.VALUE_OFFSET);
            }
        }
        return present ? 0 : 1;
    }
}
