package dev.tenon.engine.internal.estimate;

import dev.tenon.engine.Algorithm;
import dev.tenon.engine.internal.context.Tuning;
import dev.tenon.engine.internal.expr.BySide;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.operator.BoundJoin;
import dev.tenon.engine.internal.partition.InMemoryMethod;
import dev.tenon.memory.internal.scan.Scannable;
import java.util.List;

/**
 * How an aggregation samples the two inputs of an inner join.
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

    public static final String WRONG_ALGORITHM =
            "the chosen algorithm cannot join a sample round by round; let the planner choose";

    /** Tells whether a join is an inner one of all rows with equal keys, whose larger side can be sampled. */
    public static boolean suits(BoundJoin join, EstimateOptions options) {
        Algorithm asked = join.options().algorithm();
        SamplingDesign design = of(join, options, Tuning.DEFAULT);
        Scannable larger = join.input(design.larger).source();
        return !join.semantics().tracksMatches()
                && !join.semantics().keepsOneMatch()
                && (join.index() == null || join.hasKeys())
                && (asked == Algorithm.AUTO || asked == Algorithm.SHARED_TABLE || InMemoryMethod.isEarly(asked))
                && (larger.canBeCut() || design.vouched);
    }

    public static String ownOrderOnly(Scannable source) {
        return "the largest input (" + source.name() + ") can be read only in its own order, which may not be random;"
                + " save it as Parquet or as uncompressed UTF-8 CSV, or vouch for its order";
    }

    /** Tells whether an input of so many rows, or -1, costs little to read whole before a sample of another. */
    public static boolean isCheapToRead(long rows, long sampledRows, Tuning tuning) {
        return rows >= 0 && rows <= Math.max(SMALL_JOINS * tuning.smallJoinRows(), sampledRows / MUCH_SMALLER);
    }

    /** An input of unknown size is taken for the larger. */
    public static Side larger(BySide<Scannable> inputs) {
        return Long.compareUnsigned(
                                inputs.left().estimatedRows(), inputs.right().estimatedRows())
                        >= 0
                ? Side.LEFT
                : Side.RIGHT;
    }

    public static SamplingDesign of(BoundJoin join, EstimateOptions options, Tuning tuning) {
        Side larger = larger(BySide.of(side -> join.input(side).source()));
        boolean canCut = join.input(larger).source().canBeCut();
        Scannable smaller = join.input(larger.other()).source();
        boolean small = isCheapToRead(
                smaller.estimatedRows(), join.input(larger).source().estimatedRows(), tuning);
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
