package dev.tenon.engine;

/** Says when {@link Algorithm#PR_JOIN} joins a partition that has overflowed. All are joined at the end anyway. */
@FunctionalInterface
public interface PartitionCondition {
    /**
     * Is asked whenever a partition has grown, by several workers at once.
     *
     * @param joinedRows the rows of both sides that the partition had when it was last joined
     * @param rows those that it has now
     * @param shareRead the share of both inputs that has been read, or NaN if a size is unknown
     */
    boolean shouldJoin(long joinedRows, long rows, double shareRead);
}
