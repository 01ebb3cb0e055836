package dev.tenon.engine.internal.stored;

import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.operator.BoundJoin;
import dev.tenon.engine.internal.rows.Page;
import dev.tenon.engine.internal.rows.Partitions;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.hashing.internal.JoinIndex;
import dev.tenon.memory.internal.scan.ScanRequest;
import dev.tenon.memory.internal.vector.Vector;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * The rows of a prepared table, in the layout of a build side, and their index. Any number of threads read them.
 *
 * @param hashed whether any key word is a hash
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
record PreparedRows(BoundJoin.Input input, long[] pages, JoinIndex index, boolean hashed) {
    static long[] pagesOf(Partitions rows) {
        return LongStream.iterate(rows.firstPage(0), page -> page != 0, Page::next)
                .toArray();
    }

    RowLayout layout() {
        return input.buildLayout();
    }

    /** Returns where in the layout a column of the table, or its {@link ScanRequest#ROW_NUMBER}, is stored. */
    int placeOf(int column) {
        List<Expr> carried = input.carried();
        return IntStream.range(0, carried.size())
                .filter(place -> carried.get(place) instanceof Expr.Input own && own.column() == column)
                .findFirst()
                .orElseThrow();
    }

    /** Reads a column of the rows at these addresses. Strings are not copied. */
    void read(int place, long[] addresses, int count, Vector into) {
        if (place == layout().wordColumn()) {
            into.hasNulls = false;
            RowLayout.readWords(addresses, count, into.values());
        } else {
            layout().read(place, addresses, count, into);
        }
    }

    /** As {@link #read}, for the values that the index has for some words. */
    void readMatches(int place, long[] words, long[] values, int count, Vector into) {
        if (layout().isInline()) {
            into.hasNulls = false;
            System.arraycopy(place == layout().wordColumn() ? words : values, 0, into.values(), 0, count);
        } else {
            read(place, values, count, into);
        }
    }
}
