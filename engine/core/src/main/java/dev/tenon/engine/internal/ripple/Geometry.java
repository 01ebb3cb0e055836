package dev.tenon.engine.internal.ripple;

import dev.tenon.engine.internal.expr.BySide;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.join.Scope;
import dev.tenon.engine.internal.plan.Plan;
import dev.tenon.engine.internal.plan.Query;
import dev.tenon.engine.internal.plan.Sizes;
import dev.tenon.engine.internal.plan.Volume;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.spill.internal.BlockCodec;

/**
 * How a ripple join cuts up its rows and its memory. A partition should be small enough to be joined in the memory
 * that its owner keeps free. But each has two pages open, and a run should leave a fair batch in each.
 *
 * @param owned the partitions of each worker
 * @param runBytes the size of a {@link Parcel}
 * @param exchangeBytes what a worker's parcels and the runs that it is gathering take
 * @param fits whether all rows are expected to stay in memory
 */
record Geometry(BySide<RowLayout> layouts, int owned, long pageBytes, long runBytes, long exchangeBytes, boolean fits) {
    private static final int PARTITIONS_IN_MEMORY = 32;
    private static final int PARTITIONS_TO_SPILL = 128;
    private static final int MOST_PARTITIONS = 1024;
    private static final int FEWEST_OWNED = 2;

    /** Below this many rows, a further partition costs more to set up than it saves. */
    private static final long FEWEST_PARTITION_ROWS = 1024;

    private static final long SMALLEST_PAGE_BYTES = BlockCodec.ALIGNMENT;
    private static final long DECENT_PAGE_BYTES = 64 << 10;
    private static final long LARGEST_PAGE_BYTES = 128 << 10;

    static Geometry of(Scope scope) {
        Plan plan = scope.plan();
        Sizes sizes = scope.run().sizes();
        int workers = sizes.workers();
        long share = scope.room().most() / workers;
        RowLayout left = layout(scope.query(), Side.LEFT);
        RowLayout right = layout(scope.query(), Side.RIGHT);
        long runBytes = Math.clamp(
                Long.highestOneBit(share / 32),
                16 << 10,
                Math.max(16 << 10, scope.run().machine().l2Bytes() / 2));
        long batchBytes = (long) sizes.chunkRows() * Math.max(left.fixedBytes(), right.fixedBytes())
                + (left.isVariable() || right.isVariable() ? sizes.bufferBytes() : 0);
        long exchangeBytes = (Exchange.PARCELS_PER_SENDER + 2) * Math.max(runBytes, batchBytes);

        boolean known = plan.left().isKnown() && plan.right().isKnown();
        Volume both = plan.left().plus(plan.right());
        boolean fits = known
                && both.withTable(plan.table()) / workers < share / 2
                && both.rows() <= scope.execution().tuning().mostRows();
        long pagesBytes = Math.max(0, share - exchangeBytes) / 3;
        // A partition is frozen whole, so finer ones keep memory fuller, until their pages get small.
        long fewest =
                Math.clamp(workers * pagesBytes / 2 / DECENT_PAGE_BYTES, PARTITIONS_TO_SPILL, 2 * PARTITIONS_TO_SPILL);
        long wanted = fits
                ? Math.min(PARTITIONS_IN_MEMORY, both.rows() / FEWEST_PARTITION_ROWS)
                : Math.clamp(
                        Sweep.bytesFor(plan.volume(plan.build()), plan.table()) / Math.max(1, share * 2 / 5),
                        fewest,
                        MOST_PARTITIONS);
        int owned = (int)
                Math.max(FEWEST_OWNED, Math.min(Math.ceilDiv(wanted, workers), pagesBytes / 2 / SMALLEST_PAGE_BYTES));
        long pageBytes = Math.min(pagesBytes, known ? both.bytes() / workers / 4 : Long.MAX_VALUE) / 2 / owned;
        pageBytes = Math.clamp(pageBytes, SMALLEST_PAGE_BYTES, Math.min(LARGEST_PAGE_BYTES, sizes.windowBytes()));
        return new Geometry(
                new BySide<>(left, right),
                owned,
                pageBytes / BlockCodec.ALIGNMENT * BlockCodec.ALIGNMENT,
                runBytes,
                exchangeBytes,
                fits);
    }

    /** Tells whether a row of this side is of no further use once it has matched. */
    static boolean isSpentByMatch(Query query, Side side) {
        return query.emitsPairs() ? query.request().isUnique(side.other()) : side == Side.LEFT;
    }

    private static RowLayout layout(Query query, Side side) {
        return isSpentByMatch(query, side) ? query.layout(side, true).withMark() : query.layout(side, true);
    }

    RowLayout layout(Side side) {
        return layouts.get(side);
    }
}
