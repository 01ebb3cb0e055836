package dev.tenon.hashing.internal;

import dev.tenon.accelerator.internal.LineSearch;
import dev.tenon.accelerator.internal.Pointers;
import dev.tenon.memory.internal.vector.Selection;
import dev.tenon.memory.internal.vector.Upcoming;
import dev.tenon.memory.internal.vector.Vector;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * One worker's batch of 64-bit key words on its way through a {@link JoinHashTable}, and then the candidates that it
 * found: pairs of a row of the batch and a value of the table. They come a batch at a time, however many duplicates a
 * key has.
 */
public final class ProbeState {
    /** What the arrays take for each row of capacity. */
    public static final int BYTES_PER_ROW = 33;

    /** The candidates' rows, unless {@link #isOneToOne}. */
    public final int[] rows;

    public final long[] values;

    /** What a lookup may prefetch on the side. */
    public Upcoming upcoming = Upcoming.NONE;

    /** Where each word is being looked for. In a linked table, afterwards, the next node of each open chain. */
    final long[] places;

    /** The rows whose words are still sought. In a linked table, afterwards, the row of each open chain. */
    final int[] open;

    /** Not zero for each row whose word was found. */
    final byte[] found;

    /** Keeps the JIT from dropping loads that only warm the cache. */
    long touched;

    /** For the accelerator's routines. */
    final Pointers pointers = new Pointers();

    private @Nullable LineSearch lineSearch;
    private int remaining;
    private boolean linked;
    private boolean oneToOne;

    public ProbeState(int capacity) {
        rows = new int[capacity];
        values = new long[capacity];
        places = new long[capacity];
        open = new int[capacity];
        found = new byte[capacity];
    }

    public boolean hasCandidates() {
        return remaining > 0;
    }

    /** Tells whether candidate {@code i} belongs to row {@code i}, for every row. */
    public boolean isOneToOne() {
        return oneToOne;
    }

    /** Puts the next candidates in {@link #rows} and {@link #values}, and returns their number. */
    public int nextCandidates() {
        int count = 0;
        if (!linked) {
            count = remaining;
            remaining = 0;
        }
        // A node from every chain in turn: the loads of one round are independent, so their misses overlap.
        while (remaining > 0 && count + remaining <= rows.length) {
            int chains = remaining;
            remaining = takeOneNodeEach(chains, count);
            count += chains;
        }
        return count;
    }

    /** Gives up the remaining candidates of the rows that are marked. */
    public void skipRows(boolean[] marked) {
        int kept = 0;
        for (int i = 0; i < remaining; i++) {
            places[kept] = places[i];
            open[kept] = open[i];
            kept += marked[open[i]] ? 0 : 1;
        }
        remaining = kept;
    }

    /**
     * As {@link #nextCandidates}, for a join in which a value is spent once any probe has matched it. It walks one chain
     * after another, so that the first spends what the rest then skip, and it takes spent nodes out of their chains.
     * Workers may race in that: every link that one of them writes passes over spent values only.
     */
    public int nextUnspent(LongPredicate spent) {
        if (!linked) {
            return nextCandidates();
        }
        int count = 0;
        for (int visited = 0; remaining > 0 && visited < rows.length; visited++) {
            long node = places[remaining - 1];
            long next = ChainNode.next(node);
            if (next != 0 && spent.test(ChainNode.value(next))) {
                next = ChainNode.next(next);
                ChainNode.link(node, next);
            }
            rows[count] = open[remaining - 1];
            values[count] = ChainNode.value(node);
            count += spent.test(values[count]) ? 0 : 1;
            places[remaining - 1] = next;
            remaining -= Bucket.zeroBit(next);
        }
        return count;
    }

    LineSearch lineSearch() {
        lineSearch = lineSearch != null ? lineSearch : new LineSearch(places, values, found, open);
        return lineSearch;
    }

    /** Tells whether no value is 0. If one is, it leaves in {@link #found} which are not. */
    boolean findNonZero(int count) {
        boolean all = !JoinHashTable.holdsZero(values, count);
        for (int i = 0; !all && i < count; i++) {
            found[i] = (byte) (1 - Bucket.zeroBit(values[i]));
        }
        return all;
    }

    /** Turns what a table left in {@link #found} and {@link #values} into candidates. */
    void collect(int count, boolean allFound, boolean linked) {
        assert count <= rows.length : "the batch exceeds the capacity";
        this.linked = linked;
        oneToOne = allFound && !linked;
        remaining = oneToOne ? count : linked ? compact(count, open, places) : compact(count, rows, values);
    }

    private int compact(int count, int[] toRows, long[] toValues) {
        int kept = Selection.listNonZero(found, count, toRows);
        Vector.gather(values, toRows, kept, toValues);
        return kept;
    }

    private int takeOneNodeEach(int chains, int at) {
        int kept = 0;
        for (int i = 0; i < chains; i++) {
            long node = places[i];
            int row = open[i];
            long next = ChainNode.next(node);
            rows[at + i] = row;
            values[at + i] = ChainNode.value(node);
            places[kept] = next;
            open[kept] = row;
            kept += 1 - Bucket.zeroBit(next);
        }
        return kept;
    }
}
