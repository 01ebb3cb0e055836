package dev.tenon.memory.internal.table;

import dev.tenon.memory.internal.offheap.Reservation;
import dev.tenon.memory.internal.scan.BlockPermutation;
import dev.tenon.memory.internal.scan.SampleBlocks;
import dev.tenon.memory.internal.scan.Scan;
import dev.tenon.memory.internal.scan.ScanRequest;
import dev.tenon.memory.internal.scan.Step;
import dev.tenon.memory.internal.vector.Chunk;
import dev.tenon.memory.internal.vector.Vector;
import java.io.Reader;
import java.util.Arrays;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/** A table as runs of rows whose lengths differ by one at most. */
final class TableBlocks implements SampleBlocks {
    /** On clustered rows an interval narrows with the blocks read, not the rows, so a small table gets short ones. */
    private static final int MIN_BLOCKS = 8192;

    private static final int MIN_ROWS = 4;

    /**
     * Each block begins with misses of cache and TLB. Longer ones would finish the scan sooner, and narrow its
     * intervals later.
     */
    private static final int MAX_ROWS = 384;

    /** A reader takes the blocks of about this many rows at a time, so that the shared counter is seldom written. */
    private static final int CLAIMED_ROWS = 16 * MAX_ROWS;

    private final SlicedTable table;
    private final long count;

    /** While it holds the table's memory, strings are read in place. */
    private final @Nullable Reservation borrowed;

    TableBlocks(SlicedTable table, ScanRequest request, long maxBlocks) {
        long rows = Math.clamp(table.rowCount() / MIN_BLOCKS, MIN_ROWS, MAX_ROWS);
        this.table = table;
        this.count = BlockPermutation.evenCount(Math.min(Math.ceilDiv(table.rowCount(), rows), maxBlocks));
        this.borrowed = table.lifetime == null ? null : request.memory().borrow(table.lifetime);
    }

    @Override
    public long count() {
        return count;
    }

    @Override
    public Scan open(ScanRequest request, BlockPermutation permutation) {
        return new Scan() {
            @Override
            public Reader reader(int worker) {
                return new BlockReader(request, permutation);
            }

            @Override
            public double progress() {
                return permutation.progress();
            }
        };
    }

    @Override
    public void close() {
        CloseHelper.close(borrowed);
    }

    private long startOf(long block) {
        return BlockPermutation.startOf(block, count, table.rowCount());
    }

    private final class BlockReader implements Scan.LazyReader {
        private final int claimed = Math.clamp(CLAIMED_ROWS / (startOf(1) + 1), 1, CLAIMED_ROWS / MAX_ROWS);
        private final TableReader rows;
        private final BlockPermutation permutation;
        private final int groupColumn;
        private final int columns;
        private long position;
        private long claimEnd;
        private long row;
        private long end;

        BlockReader(ScanRequest request, BlockPermutation permutation) {
            this.rows = new TableReader(request, borrowed != null);
            this.permutation = permutation;
            this.columns = request.columns().size();
            this.groupColumn = request.columns().indexOf(ScanRequest.SAMPLE_GROUP);
        }

        @Override
        public Step read(Chunk into) {
            Step step = advance(into);
            for (int place = 0; step == Step.WORKED && place < columns; place++) {
                load(place, null, into.size, into.vectors[place]);
            }
            return step;
        }

        @Override
        public void load(int place, int @Nullable [] listed, int size, Vector into) {
            rows.load(place, listed, size, into);
            if (place == groupColumn) {
                Arrays.fill(into.values(), 0, size, permutation.groupAt(position));
            }
        }

        @Override
        public Step advance(Chunk into) {
            while (row == end) {
                if (++position >= claimEnd) {
                    position = permutation.take(claimed);
                    claimEnd = position + claimed;
                }
                if (position >= permutation.end()) {
                    return Step.DONE;
                }
                long block = permutation.blockAt(position);
                row = startOf(block);
                end = startOf(block + 1);
            }
            rows.advance(table, row, end, 0, into);
            row += into.size;
            if (row == end && position + 1 < Math.min(claimEnd, permutation.end())) {
                rows.expectNext(startOf(permutation.blockAt(position + 1)));
            }
            return Step.WORKED;
        }

        @Override
        public String locate(int index) {
            return rows.locate(index);
        }
    }
}
