package dev.tenon.engine.internal.join.range;

import dev.tenon.engine.internal.expr.BySide;
import dev.tenon.engine.internal.expr.Comparisons;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.expr.Type;
import dev.tenon.engine.internal.operator.BoundJoin;
import dev.tenon.engine.internal.operator.IndexPlan;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.memory.internal.vector.Chunk;
import dev.tenon.memory.internal.vector.Vector;

/**
 * An {@link IndexPlan.Inequality}, resolved to the columns of stored build rows and of probe batches. Its keys are
 * complemented where need be, so that a start always has to be at most the probe row's key, and an end at least that.
 *
 * @param flip 0, or all ones to complement
 * @param needsLess whether the build row's value has to be the lesser
 */
record Bound(
        RowLayout layout,
        IndexPlan.Inequality inequality,
        Side build,
        BySide<Integer> keyColumns,
        BySide<Integer> valueColumns,
        long flip,
        boolean needsLess) {

    static Bound of(BoundJoin join, Side build, IndexPlan.Inequality inequality, boolean isStart) {
        boolean needsLess = inequality.lesser() == build;
        return new Bound(
                join.layout(build, true),
                inequality,
                build,
                BySide.of(side ->
                        join.input(side).carried().indexOf(inequality.keys().get(side))),
                BySide.of(side ->
                        join.input(side).carried().indexOf(inequality.values().get(side))),
                needsLess == isStart ? 0 : -1,
                needsLess);
    }

    int keyOffset() {
        return layout.offsetOf(keyColumns.get(build));
    }

    /** Returns a probe batch's keys, which are yet to be flipped. */
    long[] probeKeys(Chunk probe) {
        return probe.vectors[keyColumns.get(build.other())].values();
    }

    /** Tells whether a pair whose keys are equal always meets it. */
    boolean holdsForEqualKeys() {
        return inequality.exact() && !inequality.strict();
    }

    Values values() {
        return new Values(this);
    }

    /** Compares the values themselves, for one worker. */
    static final class Values {
        private final Bound bound;
        private final Type buildType;
        private final Type probeType;
        private final int buildColumn;
        private final int probeColumn;
        private final long[] address = new long[1];

        /** The build values that were compared last. */
        final Vector first;

        final Vector second;

        private Values(Bound bound) {
            this.bound = bound;
            this.buildType = bound.inequality.values().get(bound.build).type();
            this.probeType = bound.inequality.values().get(bound.build.other()).type();
            this.buildColumn = bound.valueColumns.get(bound.build);
            this.probeColumn = bound.valueColumns.get(bound.build.other());
            this.first = new Vector(buildType.physicalType(), 1);
            this.second = new Vector(buildType.physicalType(), 1);
        }

        /** Orders two build rows whose keys are equal, in the direction of the keys. */
        int breakTie(long row, long other) {
            return bound.inequality.exact() ? 0 : bound.flip == 0 ? compare(row, other) : compare(other, row);
        }

        /** Tells whether a pair whose keys are equal meets the inequality. */
        boolean holdsOnTie(long row, Chunk probe, int probeRow) {
            int order = bound.inequality.exact() ? 0 : compareToProbe(row, probe, probeRow);
            return order == 0 ? !bound.inequality.strict() : order < 0 == bound.needsLess;
        }

        int compare(long row, long other) {
            return Comparisons.compare(buildType, load(row, first), 0, load(other, second), 0);
        }

        int compareToProbe(long row, Chunk probe, int probeRow) {
            return Comparisons.compare(buildType, load(row, first), 0, probeType, ofProbe(probe), probeRow);
        }

        Vector ofProbe(Chunk probe) {
            return probe.vectors[probeColumn];
        }

        Vector load(long row, Vector into) {
            address[0] = row;
            bound.layout.read(buildColumn, address, 1, into);
            return into;
        }
    }
}
