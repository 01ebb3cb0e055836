package dev.tenon.engine.internal.ripple;

import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.plan.Volume;
import dev.tenon.engine.internal.rows.RowLayout;
import org.agrona.CloseHelper;

/** One side's rows in one partition. They are numbered in the order of their arrival: the kept ones, then the spooled. */
final class Half implements AutoCloseable {
    enum State {
        /** All rows are in memory and in the table. */
        OPEN,
        /** The kept rows stay in memory and are still probed, but new ones are spooled. */
        SEALED,
        /** Nothing is probed, and any page may go to disk. */
        FROZEN
    }

    final Side side;
    final RowLayout layout;
    final RowLog spool;
    final GrowingTable table;
    RowLog kept;

    /** How many kept rows have matched and can match no more. */
    long spentRows;

    private final Site site;
    private State state = State.OPEN;

    Half(Site site, Side side) {
        this.site = site;
        this.side = side;
        this.layout = site.geometry.layout(side);
        this.kept = new RowLog(site, layout);
        this.spool = new RowLog(site, layout);
        this.table = new GrowingTable(site, this);
    }

    State state() {
        return state;
    }

    long rows() {
        return kept.rows() + spool.rows();
    }

    Volume volume() {
        return new Volume(rows(), kept.bytes() + spool.bytes());
    }

    /** Returns where new rows go. */
    RowLog tail() {
        return state == State.OPEN ? kept : spool;
    }

    /** Returns the rows that an arrival of the other side meets. */
    long probedRows() {
        return state == State.FROZEN ? 0 : kept.rows();
    }

    void seal() {
        state = State.SEALED;
    }

    void freeze() {
        site.addResidentRows(-probedRows());
        state = State.FROZEN;
        table.close();
    }

    /** Returns the pages in memory that could be written out whole. */
    int sparePages() {
        return (state == State.FROZEN ? kept.pages() : 0) + (spool.hasFullPage() ? Math.max(1, spool.pages() - 1) : 0);
    }

    /** Writes the oldest of the spare pages, or returns false if there is none. */
    boolean spillSparePage() {
        return (state == State.FROZEN && kept.spillPage()) || (spool.hasFullPage() && spool.spillPage());
    }

    /** Hands the kept rows over, and starts again with none. */
    RowLog takeKept() {
        RowLog taken = kept;
        site.addResidentRows(-probedRows());
        kept = new RowLog(site, layout);
        spentRows = 0;
        table.close();
        return taken;
    }

    /** Empties the half. */
    @Override
    public void close() {
        CloseHelper.closeAll(takeKept(), spool);
    }
}
