package dev.tenon.engine.internal.plan;

import dev.tenon.engine.internal.expr.Side;
import org.jspecify.annotations.Nullable;

/**
 * Overrides by which tests reach, with a few rows, the paths that otherwise take millions.
 *
 * @param chunkRows the rows of a batch, or 0 for the usual
 * @param hashMask the bits of a key's hash to keep
 * @param smallJoinRows up to how many rows a join stays on the calling thread
 * @param buildSide the side to build on, or null for the planner's choice
 * @param roundBytes the probe rows to partition at a time, or 0 for the usual
 */
public record Tuning(
        int chunkRows,
        long hashMask,
        long smallJoinRows,
        @Nullable Side buildSide,
        long roundBytes) {
    public static final Tuning DEFAULT = new Tuning(0, -1, 50_000, null, 0);
}
