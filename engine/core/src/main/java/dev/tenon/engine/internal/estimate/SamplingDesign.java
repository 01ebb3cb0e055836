package dev.tenon.engine.internal.estimate;

import dev.tenon.engine.Algorithm;
import dev.tenon.engine.internal.context.Tuning;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.operator.BoundJoin;
import dev.tenon.engine.internal.partition.InMemoryMethod;
import dev.tenon.memory.internal.scan.Scannable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How an aggregation samples its inputs.
 *
 * @param larger the side that is always sampled
 * @param samplesBoth false if the other side is read whole before any estimate
 * @param vouched whether the larger side is a stream in random order
 */
public record SamplingDesign(Side larger, boolean samplesBoth, boolean vouched) {
    /** A side that is this many times smaller than the other costs little to read whole, and then adds no error. */
    private static final int MUCH_SMALLER = 8;

    /** So does one of up to this many times the rows of a small join. */
    private static final int SMALL_JOINS = 22;

    public static final String NO_DISTINCT_ESTIMATES = "distinct values cannot be scaled up from a sample";

    /** Returns why the join allows no estimates, or null if it does. */
    public static @Nullable String whyNoEstimates(BoundJoin join, EstimateOptions options) {
        if (join.semantics().tracksMatches()) {
            return "only an inner join can be estimated: a sample cannot tell that a row has no match";
        }

        if (join.semantics().keepsOneMatch() || (join.index() != null && !join.hasKeys())) {
            return "only a join of all rows with equal keys can be estimated";
        }

        if (join.options().algorithm() != Algorithm.AUTO
                && join.options().algorithm() != Algorithm.SHARED_TABLE
                && !InMemoryMethod.isEarly(join.options().algorithm())) {
            return "the chosen algorithm joins nothing until it has read an input whole; let the planner choose";
        }
        SamplingDesign design = of(join, options, Tuning.DEFAULT);
        Scannable larger = join.input(design.larger).source();
        return larger.canBeCut() || design.vouched
                ? null
                : "the " + design.larger + " input (" + larger.name()
                        + ") can be read only in its own order, which may not be random; save it as Parquet or as uncompressed UTF-8 CSV, or vouch for its order";
    }

    public static SamplingDesign of(BoundJoin join, EstimateOptions options, Tuning tuning) {
        long left = join.left().source().estimatedRows();
        long right = join.right().source().estimatedRows();
        Side larger = left < 0 || (right >= 0 && left >= right) ? Side.LEFT : Side.RIGHT;
        boolean canCut = join.input(larger).source().canBeCut();
        Scannable smaller = join.input(larger.other()).source();
        boolean small = smaller.estimatedRows()
                <= Math.max(SMALL_JOINS * tuning.smallJoinRows(), Math.max(left, right) / MUCH_SMALLER);
        boolean samplesBoth = canCut
                && smaller.canBeCut()
                && join.options().algorithm() != Algorithm.SHARED_TABLE
                && (!small || !join.options().ripple().readRatios().isEmpty());
        return new SamplingDesign(
                larger, samplesBoth, !canCut && options.vouchedRows().isPresent());
    }

    public SamplingDesign readingSmallerWhole() {
        return new SamplingDesign(larger, false, vouched);
    }

    public List<Side> sampled() {
        return samplesBoth ? List.of(larger, larger.other()) : List.of(larger);
    }
}
