package dev.tenon.engine.internal.ripple;

import dev.tenon.engine.internal.expr.Side;
import org.agrona.CloseHelper;

/** The rows of both sides that hash alike, and which of them have met. Only its owner touches it. */
final class Partition implements AutoCloseable {
    /** Its place among its owner's partitions. */
    final int index;

    /** How often its rows have been split again. */
    final int level;

    final Half build;
    final Half probe;
    final Coverage coverage = new Coverage();

    private final Site site;
    private int chargedSteps;
    private boolean splittable = true;

    /** A sweep marks copies, so after one the rows' own marks no longer tell of all their matches. */
    private boolean swept;

    Partition(Site site, int index, int level) {
        this.level = level;
        this.site = site;
        this.index = index;
        this.build = new Half(site, site.scope.plan().build());
        this.probe = new Half(site, site.scope.plan().build().other());
    }

    Half half(Side side) {
        return side == build.side ? build : probe;
    }

    long rows() {
        return build.rows() + probe.rows();
    }

    /** Tells whether all rows are in memory, and so have all met. */
    boolean isOpen() {
        return build.state() == Half.State.OPEN && probe.state() == Half.State.OPEN;
    }

    double unmetPairs() {
        return coverage.unmet(build.rows(), probe.rows());
    }

    boolean isSplittable() {
        return splittable;
    }

    void markUnsplittable() {
        splittable = false;
    }

    boolean wasSwept() {
        return swept;
    }

    /** Records that the rows just added to a side have met the other side's first rows. */
    void arrived(Side side, long otherRows) {
        if (side == build.side) {
            coverage.raiseFirst(otherRows, build.rows());
        } else {
            coverage.addProbeRows(probe.rows(), otherRows);
        }
        if (coverage.steps() > chargedSteps + 1) {
            site.addHeldBytes(Coverage.STEP_BYTES);
            chargedSteps++;
        }
    }

    /** Records that the first rows of both sides have met in a sweep. Any others have met none. */
    void swept(long buildRows, long probeRows) {
        coverage.reset(buildRows, probeRows);
        coverage.addProbeRows(probe.rows(), 0);
        swept = true;
    }

    /** Records that the rows of an open partition have been replaced. */
    void renumbered() {
        coverage.reset(build.rows(), probe.rows());
    }

    void freeze() {
        probe.freeze();
        build.freeze();
    }

    @Override
    public void close() {
        CloseHelper.closeAll(build, probe);
        site.addHeldBytes((long) -Coverage.STEP_BYTES * chargedSteps);
        chargedSteps = 0;
    }
}
