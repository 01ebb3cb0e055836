package dev.tenon.engine.internal.join;

import dev.tenon.engine.internal.rows.PageReader;
import dev.tenon.engine.internal.run.Counter;
import dev.tenon.engine.internal.run.Metrics;
import dev.tenon.hashing.internal.Lookup;
import dev.tenon.hashing.internal.WordTable;

/** Moves stored rows into a table for one worker, a batch at a time. */
final class Inserter {
    private final long[] words;
    private final long[] values;
    private final Lookup lookup;

    Inserter(Run run, Lookup lookup) {
        this.words = run.longs();
        this.values = run.longs();
        this.lookup = lookup;
    }

    /** Ends the inserts. If the attempt has failed, it returns false, and the table is allocated for the next one. */
    static boolean seal(WordTable table, Metrics metrics) {
        boolean good = table.seal();
        metrics.add(good ? Counter.TABLES_BUILT : Counter.TABLES_REBUILT, 1);
        if (!good) {
            table.reallocate();
        }
        return good;
    }

    /** Returns false if the reader has no more rows, or the table has failed. */
    boolean insertNext(PageReader reader, WordTable table) {
        int count = table.hasFailed() ? 0 : reader.readEntries(words, values);
        if (count > 0) {
            table.insert(words, values, count, lookup);
        }
        return count > 0;
    }
}
