package dev.tenon.engine.internal.ripple;

import dev.tenon.engine.internal.join.BuildSide;
import dev.tenon.engine.internal.join.Matcher;
import dev.tenon.engine.internal.join.Scope;
import dev.tenon.engine.internal.join.SharedTable;
import dev.tenon.engine.internal.plan.Keep;
import dev.tenon.engine.internal.plan.Query;
import dev.tenon.engine.internal.plan.Volume;
import dev.tenon.engine.internal.rows.KeyedRows;
import dev.tenon.engine.internal.rows.PageReader;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.engine.internal.run.Counter;
import dev.tenon.engine.internal.run.Phase;
import dev.tenon.hashing.TableKind;
import dev.tenon.hashing.internal.WordTable;
import dev.tenon.memory.internal.flow.Step;
import org.agrona.CloseHelper;

/**
 * Joins rows of a partition, in memory or on disk, and emits the pairs that have not met yet. It builds a table on
 * one side and streams the other past it. If that side does not fit it goes block by block, which is the block ripple
 * join that every policy falls back on.
 */
final class Sweep implements Phase.Task {
    /** Rows of a half, by their numbers. */
    record Range(Half half, long from, long to) {
        static Range all(Half half) {
            return new Range(half, 0, half.rows());
        }

        Volume volume() {
            Volume whole = half.volume();
            long rows = to - from;
            return new Volume(
                    rows, rows == whole.rows() ? whole.bytes() : rows * Math.ceilDiv(whole.bytes(), whole.rows()));
        }

        HalfReader read(Scope scope) {
            return new HalfReader(scope, half, from, to);
        }
    }

    enum Purpose {
        /** More rows are to come, so only pairs are emitted. */
        PAIRS,
        /** The last meeting, which also settles the rows that the join type keeps. */
        FINAL,
        /** Settles only the side that is built on, after a final sweep that had to stream it more than once. */
        MARKS
    }

    private enum State {
        LOAD,
        CLEAR,
        INSERT,
        PROBE,
        LEFTOVERS,
        ENDED
    }

    private final Site site;
    private final Scope scope;
    private final Partition partition;
    private final Range built;
    private final Range streamed;
    private final Purpose purpose;
    private final StampedBlock block;
    private final WordTable table;
    private final Matcher matcher;
    private final HalfReader loader;
    private final long coveredRows;

    /** The batch that was read for a block and did not fit it. */
    private final long[] pending;

    private int pendingCount;
    private HalfReader stream;
    private int probedCount;
    private State state = State.LOAD;
    private long piece;
    private int blocks;

    Sweep(Site site, Partition partition, Range built, Range streamed, Purpose purpose) {
        this.site = site;
        this.scope = site.scope.child();
        this.partition = partition;
        this.built = built;
        this.streamed = streamed;
        this.purpose = purpose;
        Volume volume = built.volume();
        long wanted = bytesFor(volume, scope.plan().table());
        double share = (double) site.freeRoom().take(wanted) / (double) Math.max(1, wanted);
        this.block = new StampedBlock(scope, built.half.layout, (long) Math.ceil(share * (double) volume.rows()), (long)
                Math.ceil(share * (double) (volume.bytes() + volume.rows() * StampedBlock.STAMP_BYTES)));
        this.table = SharedTable.create(scope.run(), scope.plan(), false);
        this.matcher = site.matcher(
                built.half.side, scope.query().emitsPairs() && purpose != Purpose.MARKS, BuildSide.Use.STAMPED);
        this.loader = built.read(scope);
        this.stream = loader;
        this.pending = site.pending;
        this.coveredRows = streamed.half.side == partition.build.side
                ? partition.coverage.buildReach()
                : partition.coverage.probeReach();
    }

    /** Returns the most that building on these rows takes. */
    static long bytesFor(Volume rows, TableKind table) {
        long bytes = rows.bytes() + rows.rows() * StampedBlock.STAMP_BYTES;
        return new Volume(rows.rows(), bytes + bytes / 8).withTable(table);
    }

    /** Joins two ranges, building on whichever takes less memory. */
    static Sweep of(Site site, Partition partition, Range one, Range other, Purpose purpose) {
        TableKind table = site.scope.plan().table();
        Query query = site.scope.query();
        Range smaller = bytesFor(one.volume(), table) <= bytesFor(other.volume(), table) ? one : other;
        Range larger = smaller.equals(one) ? other : one;
        // Blocks of the only side that is kept make a second sweep needless.
        boolean swaps = purpose == Purpose.FINAL
                && query.keep(smaller.half.side) == Keep.NONE
                && query.keep(larger.half.side) != Keep.NONE
                && !site.freeRoom().holds(bytesFor(smaller.volume(), table));
        return new Sweep(site, partition, swaps ? larger : smaller, swaps ? smaller : larger, purpose);
    }

    /** Tells, at the end, whether the streamed side's kept rows still have to be settled. */
    boolean leavesMarks() {
        return purpose == Purpose.FINAL && blocks > 1 && scope.query().keep(streamed.half.side) != Keep.NONE;
    }

    Sweep forMarks() {
        return new Sweep(site, partition, /* built= */ streamed, /* streamed= */ built, Purpose.MARKS);
    }

    @Override
    public Step step() {
        switch (state) {
            case LOAD -> load();
            case CLEAR -> clear();
            case INSERT -> insert();
            case PROBE -> probe();
            case LEFTOVERS -> emitLeftovers();
            case ENDED -> {
                scope.count(Counter.BLOCKS_JOINED, blocks > 1 ? blocks : 0);
                CloseHelper.closeAll(loader, scope);
                return Step.DONE;
            }
        }
        return Step.WORKED;
    }

    private void load() {
        if (pendingCount == 0) {
            pendingCount = loader.next(pending);
        }
        if (pendingCount > 0) {
            stamp(built.half, loader, pendingCount);
            if (block.add(pending, site.stamps, pendingCount)) {
                pendingCount = 0;
                return;
            }
        } else {
            loader.close();
        }
        blocks++;
        table.reallocate(block.rows());
        piece = 0;
        state = State.CLEAR;
    }

    private void clear() {
        if (!table.clear(piece++)) {
            block.rewind();
            state = State.INSERT;
        }
    }

    private void insert() {
        int count = block.next(site.rows);
        RowLayout.readWords(site.rows, count, site.words);
        table.insert(site.words, site.rows, count, site.lookup);
        if (table.hasFailed()) {
            table.reallocate();
            piece = 0;
            state = State.CLEAR;
        } else if (count == 0) {
            stream = streamed.read(scope);
            state = State.PROBE;
        }
    }

    private void probe() {
        if (matcher.isBusy()) {
            matcher.step();
        } else if (probedCount > 0 && settlesStream()) {
            settleProbed();
        } else if ((probedCount = stream.next(site.rows)) > 0) {
            KeyedRows batch = site.batch(streamed.half.side);
            streamed.half.layout.read(site.rows, probedCount, batch);
            boolean anyMet = stream.position() - probedCount < coveredRows;
            if (anyMet) {
                stamp(streamed.half, stream, probedCount);
            }
            matcher.start(batch, table, anyMet ? site.stamps : null);
        } else {
            stream.close();
            block.rewind();
            state = State.LEFTOVERS;
        }
    }

    private boolean settlesStream() {
        return purpose == Purpose.FINAL
                && blocks == 1
                && pendingCount == 0
                && scope.query().keep(streamed.half.side) != Keep.NONE;
    }

    /** A row that is marked has matched before: it is not unmatched, and a semi join has emitted it. */
    private void settleProbed() {
        boolean wanted = scope.query().keep(streamed.half.side) == Keep.MATCHED;
        int kept = 0;
        for (int i = 0; i < probedCount; i++) {
            site.rows[kept] = site.rows[i];
            kept += matcher.hasMatched(i) == wanted ? 1 : 0;
        }
        probedCount = 0;
        Leftovers.emit(site, streamed.half, kept);
    }

    private void emitLeftovers() {
        boolean emits = purpose != Purpose.PAIRS && scope.query().keep(built.half.side) == Keep.UNMATCHED;
        int count = emits ? block.next(site.rows) : 0;
        if (count > 0) {
            Leftovers.emit(site, built.half, count);
        } else {
            block.clear();
            state = pendingCount > 0 ? State.LOAD : State.ENDED;
        }
    }

    /** Stamps the batch that a reader has just listed. */
    private void stamp(Half half, HalfReader reader, int count) {
        long first = reader.position() - count;
        if (half.side == partition.build.side) {
            PageReader.listEvenly(first, 1, site.stamps, 0, count);
        } else {
            partition.coverage.stamp(first, count, site.stamps);
        }
    }
}
