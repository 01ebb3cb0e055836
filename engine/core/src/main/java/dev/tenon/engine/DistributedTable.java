package dev.tenon.engine;

import dev.tenon.memory.Source;
import dev.tenon.memory.Table;
import java.util.List;

/**
 * A table that is split into fragments. Two that have the same hash or range {@link Distribution} on the join's keys
 * are joined fragment by fragment, with no row moved between workers or to disk unless a fragment is too large. Rows
 * are numbered through the fragments in order. Only Tenon implements this.
 */
public interface DistributedTable extends Source, AutoCloseable {
    /** Returns views of the fragments, which live as long as this table. */
    List<Table> fragments();

    /** Frees the memory. */
    @Override
    void close();
}
