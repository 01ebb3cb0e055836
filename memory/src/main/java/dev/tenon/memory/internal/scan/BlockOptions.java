package dev.tenon.memory.internal.scan;

import java.util.function.BooleanSupplier;

/**
 * How a source is to be cut into {@link SampleBlocks}.
 *
 * @param maxBlocks about how many are enough. A source may still make more
 * @param mayGuess is asked by a source that can save a pass over its file by guessing where rows start. After a yes, any
 *     {@link DataException} may come from a wrong guess, and its line is wrong too: the run has to start again with a no
 */
public record BlockOptions(long maxBlocks, BooleanSupplier mayGuess) {
    public static final BlockOptions EXACT = new BlockOptions(Long.MAX_VALUE, () -> false);

    /** Returns the options for a part that holds this share of the rows. */
    public BlockOptions forShare(double share) {
        return new BlockOptions((long) Math.ceil(share * (double) maxBlocks), mayGuess);
    }
}
