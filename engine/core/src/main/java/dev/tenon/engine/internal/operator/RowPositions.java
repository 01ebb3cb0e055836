package dev.tenon.engine.internal.operator;

import dev.tenon.memory.internal.scan.Scan;
import dev.tenon.memory.internal.vector.Vector;
import java.util.concurrent.atomic.AtomicLong;

/** Gives one reader's rows their {@linkplain Expr.Input#position positions}: the number of the morsel, plus the place in it. */
final class RowPositions {
    private final Vector into;

    /** Shared by a scan's readers. Where the source has no order, each batch counts as a morsel. */
    private final AtomicLong unorderedRows;

    private long morsel = Scan.Reader.UNORDERED;
    private long next;

    RowPositions(Vector into, AtomicLong unorderedRows) {
        this.into = into;
        this.unorderedRows = unorderedRows;
    }

    /** Numbers the batch that the reader has just given, which has rows. */
    void number(Scan.Reader reader, int rows) {
        long own = reader.morsel();
        own = own == Scan.Reader.UNORDERED ? unorderedRows.getAndAdd(rows) : own;
        long first = own == morsel ? next : own;
        long[] positions = into.values();
        for (int row = 0; row < rows; row++) {
            positions[row] = first + row;
        }
        morsel = own;
        next = first + rows;
    }

    long morsel() {
        return morsel;
    }
}
