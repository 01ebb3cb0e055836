package dev.tenon.memory.internal.table;

import dev.tenon.memory.internal.flow.Blocks;
import dev.tenon.memory.internal.flow.Chunk;
import dev.tenon.memory.internal.flow.Draw;
import dev.tenon.memory.internal.flow.Scan;
import dev.tenon.memory.internal.flow.ScanRequest;
import dev.tenon.memory.internal.flow.Step;
import java.io.Reader;
import java.util.Arrays;

/** A table as runs of rows whose lengths differ by one at most. */
final class TableBlocks implements Blocks {
    /** On clustered rows an interval narrows with the blocks read, not the rows, so a small table gets short ones. */
    private static final int FEWEST_BLOCKS = 8192;

    private static final int FEWEST_ROWS = 4;

    /** Each block begins with misses of cache and TLB. Longer ones would end a run sooner, and narrow its intervals later. */
    private static final int MOST_ROWS = 384;

    /** Positions that a reader takes at a time, so that the shared counter is seldom written. */
    private static final int STRETCH = 16;

    private final SlicedTable table;
    private final long count;

    TableBlocks(SlicedTable table) {
        this.table = table;
        this.count = Draw.evenCount(
                Math.ceilDiv(table.rowCount(), Math.clamp(table.rowCount() / FEWEST_BLOCKS, FEWEST_ROWS, MOST_ROWS)));
    }

    @Override
    public long count() {
        return count;
    }

    @Override
    public Scan open(ScanRequest request, Draw draw) {
        return new Scan() {
            @Override
            public Reader reader(int worker) {
                return new BlockReader(request, draw);
            }

            @Override
            public double progress() {
                return draw.progress();
            }
        };
    }

    private long startOf(long block) {
        return Draw.startOf(block, count, table.rowCount());
    }

    private final class BlockReader implements Scan.Reader {
        private final TableReader rows;
        private final Draw draw;
        private final int groupColumn;
        private long position;
        private long stretchEnd;
        private long row;
        private long end;

        BlockReader(ScanRequest request, Draw draw) {
            this.rows = new TableReader(request);
            this.draw = draw;
            this.groupColumn = request.columns().indexOf(ScanRequest.SAMPLE_GROUP);
        }

        @Override
        public Step read(Chunk into) {
            while (row == end) {
                if (++position >= stretchEnd) {
                    position = draw.take(STRETCH);
                    stretchEnd = position + STRETCH;
                }
                if (position >= draw.end()) {
                    return Step.DONE;
                }
                long block = draw.blockAt(position);
                row = startOf(block);
                end = startOf(block + 1);
            }
            rows.read(table, row, end, 0, into);
            row += into.size;
            if (groupColumn >= 0) {
                Arrays.fill(into.vectors[groupColumn].values(), 0, into.size, draw.groupAt(position));
            }
            return Step.WORKED;
        }

        @Override
        public String locate(int index) {
            return rows.locate(index);
        }
    }
}
