package dev.tenon.engine.internal.ripple;

import dev.tenon.engine.internal.join.SharedTable;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.engine.internal.run.Counter;
import dev.tenon.engine.internal.run.Phase;
import dev.tenon.hashing.internal.WordTable;
import dev.tenon.memory.internal.BlockPool;
import dev.tenon.memory.internal.flow.Step;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/** The hash table on a {@link Half}'s kept rows. It grows by being built again from them, a batch a step. */
final class GrowingTable implements AutoCloseable {
    private static final long FEWEST_ROWS = 64;

    /** Up to here a table's memory matters less than the work of building it again. */
    private static final long SMALL_ROWS = 4096;

    private final Site site;
    private final Half half;
    private @Nullable WordTable table;
    private long capacity;
    private long heldBytes;

    GrowingTable(Site site, Half half) {
        this.site = site;
        this.half = half;
    }

    WordTable index() {
        if (table == null) {
            // However small it is, so many other tables are used in between that its lines will have left the cache.
            table = SharedTable.create(site.scope.run(), site.scope.plan(), false, 0);
        }
        return table;
    }

    /** Tells whether the table holds all kept rows, and has room for that many more. */
    boolean isReadyFor(int more) {
        return capacity > 0 && capacity >= half.kept.rows() + more && !index().hasFailed();
    }

    /** Returns the size to build it in, if it is to take that many more rows. */
    long nextCapacity(int more) {
        long needed = Math.max(half.kept.rows() + more, FEWEST_ROWS);
        if (needed <= capacity) {
            return capacity;
        }
        if (!site.geometry.fits()) {
            return needed + (site.isRoomy() ? needed * (needed < SMALL_ROWS ? 3 : 1) : needed / 2);
        }
        // Sizes that quadruple up to the one expected.
        long planned = site.expectedRows(half.side);
        while (planned / 4 >= needed) {
            planned /= 4;
        }
        return planned >= needed ? planned : 2 * needed;
    }

    long extraBytes(long rows) {
        return Math.max(0, BlockPool.sizeClass(index().bytesFor(rows)) - heldBytes);
    }

    /** Returns the task that builds the table. It may leave it failed, and then has to be run again. */
    Phase.Task rebuild(long rows) {
        hold(heldBytes + extraBytes(rows));
        index().reallocate(rows);
        capacity = rows;
        site.scope.count(Counter.TABLES_BUILT, 1);
        HalfReader kept = new HalfReader(site.scope, half, 0, half.kept.rows());
        return new Phase.Task() {
            private long piece;

            @Override
            public Step step() {
                if (index().clear(piece++)) {
                    return Step.WORKED;
                }
                int count = kept.next(site.rows);
                insert(site.rows, count);
                return count > 0 && !index().hasFailed() ? Step.WORKED : Step.DONE;
            }
        };
    }

    /** Adds rows that have just been kept, and uses up their addresses. */
    void insert(long[] rows, int count) {
        RowLayout.readWords(rows, count, site.words);
        half.layout.toValues(rows, count);
        index().insert(site.words, rows, count, site.lookup);
    }

    /** Frees the table. It can be built again. */
    @Override
    public void close() {
        CloseHelper.close(table);
        capacity = 0;
        hold(0);
    }

    private void hold(long bytes) {
        site.addHeldBytes(bytes - heldBytes);
        heldBytes = bytes;
    }
}
