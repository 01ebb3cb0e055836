package dev.tenon.engine.internal.online;

import dev.tenon.engine.Algorithm;
import dev.tenon.engine.JoinType;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.plan.Method;
import dev.tenon.engine.internal.plan.Request;
import dev.tenon.engine.internal.plan.Tuning;
import dev.tenon.memory.internal.flow.Scannable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How an aggregation samples its inputs.
 *
 * @param larger the side that is always sampled
 * @param samplesBoth false if the other side is read whole before any estimate
 * @param vouched whether the larger side is a stream in random order
 */
record Design(Side larger, boolean samplesBoth, boolean vouched) {
    /** A side that is this many times smaller than the other costs little to read whole, and then adds no error. */
    private static final int MUCH_SMALLER = 8;

    /** So does one of up to this many times the rows of a small join. */
    private static final int SMALL_JOINS = 22;

    /** Returns why the join allows no estimates, or null if it does. */
    static @Nullable String objection(Request request, Question question) {
        if (request.type != JoinType.INNER) {
            return "only an inner join can be estimated: a sample cannot tell that a row has no match";
        }
        if (request.limit != Long.MAX_VALUE) {
            return "a join with a limit is no sample of the whole";
        }
        if (request.algorithm != Algorithm.AUTO
                && request.algorithm != Algorithm.SHARED_TABLE
                && !Method.isEarly(request.algorithm)) {
            return "the chosen algorithm joins nothing until it has read an input whole; let the planner choose";
        }
        Design design = of(request, question, Tuning.DEFAULT);
        Scannable larger = request.source(design.larger);
        return larger.canBeCut() || design.vouched
                ? null
                : "the " + design.larger + " input (" + larger.name()
                        + ") can be read only in its own order, which may not be random; save it as Parquet or as uncompressed UTF-8 CSV, or vouch for its order";
    }

    static Design of(Request request, Question question, Tuning tuning) {
        long left = request.left.estimatedRows();
        long right = request.right.estimatedRows();
        Side larger = left < 0 || (right >= 0 && left >= right) ? Side.LEFT : Side.RIGHT;
        boolean canCut = request.source(larger).canBeCut();
        Scannable smaller = request.source(larger.other());
        boolean small = smaller.estimatedRows()
                <= Math.max(SMALL_JOINS * tuning.smallJoinRows(), Math.max(left, right) / MUCH_SMALLER);
        boolean samplesBoth = canCut
                && smaller.canBeCut()
                && request.algorithm != Algorithm.SHARED_TABLE
                && (!small || !request.readRatios.isEmpty());
        return new Design(larger, samplesBoth, !canCut && question.vouchedRows.isPresent());
    }

    Design readingSmallerWhole() {
        return new Design(larger, false, vouched);
    }

    List<Side> sampled() {
        return samplesBoth ? List.of(larger, larger.other()) : List.of(larger);
    }
}
