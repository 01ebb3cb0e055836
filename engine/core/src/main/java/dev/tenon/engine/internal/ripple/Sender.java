package dev.tenon.engine.internal.ripple;

import dev.tenon.engine.internal.expr.BySide;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.join.Run;
import dev.tenon.engine.internal.rows.RadixPartitioner;
import dev.tenon.engine.internal.rows.SplitTable;
import dev.tenon.memory.internal.Scratch;
import java.util.Arrays;

/** One worker's way into the {@link Exchange}: it sorts rows into its parcels, and reuses each once it is back. */
final class Sender {
    private final Exchange exchange;
    private final Parcel[] parcels = new Parcel[Exchange.PARCELS_PER_SENDER];
    private final Scratch[] memory = new Scratch[parcels.length];
    private final BySide<RadixPartitioner> partitioners;
    private int turn;

    Sender(Run run, Geometry geometry, SplitTable split, Exchange exchange) {
        this.exchange = exchange;
        Arrays.setAll(parcels, _ -> new Parcel(Side.LEFT, split.fanOut()));
        Arrays.setAll(memory, _ -> new Scratch(run.workspace(), "the rows in flight"));
        run.workspace().reserve((long) parcels.length * Long.BYTES * split.fanOut(), "the rows in flight");
        this.partitioners = BySide.of(side -> new RadixPartitioner(
                geometry.layout(side),
                split,
                run.sizes().chunkRows(),
                geometry.runBytes(),
                run.workspace(),
                new Packer(side, geometry.runBytes())));
    }

    /** Tells whether a parcel is free. Only then may a partitioner be given one batch, or be flushed. */
    boolean isReady() {
        return parcels[turn].isFree();
    }

    RadixPartitioner partitioner(Side side) {
        return partitioners.get(side);
    }

    private final class Packer implements RadixPartitioner.Runs {
        private final Side side;
        private final long usualBytes;

        Packer(Side side, long usualBytes) {
            this.side = side;
            this.usualBytes = usualBytes;
        }

        @Override
        public long begin(long bytes) {
            parcels[turn].side = side;
            Arrays.fill(parcels[turn].pages, 0);
            // A string at the very end may be read a word at a time.
            return memory[turn].atLeast(Math.max(bytes + Long.BYTES, usualBytes));
        }

        @Override
        public void add(int partition, long page, int rows) {
            parcels[turn].pages[partition] = page;
        }

        @Override
        public void end() {
            exchange.send(parcels[turn]);
            turn = (turn + 1) % parcels.length;
        }
    }
}
