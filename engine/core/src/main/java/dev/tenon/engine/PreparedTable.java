package dev.tenon.engine;

import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.Source;

/**
 * A copy of an input with its hash table built, for many joins from many threads. An inner, left, semi or anti join
 * that has it on the right, with the same keys, only probes. Any other join reads it as a plain table, as does one that
 * names an algorithm or a table, or matches nulls.
 */
public interface PreparedTable extends Source, AutoCloseable {
    /** Frees the memory, as soon as the joins that are probing it have ended. */
    @Override
    void close();

    /**
     * Returns a new lookup, for one thread, that gives these columns. None means all.
     *
     * @throws InvalidJoinException for an unknown column, or if a key of the table is more than a column
     */
    default Lookup lookup(String... columns) {
        throw new UnsupportedOperationException("only a table from JoinEngine.prepare has lookups");
    }
}
