package dev.tenon.engine.internal.estimate;

import dev.tenon.memory.internal.scan.BlockPermutation;
import dev.tenon.memory.internal.scan.SampleBlocks;
import dev.tenon.memory.internal.scan.Scan;
import dev.tenon.memory.internal.scan.ScanRequest;

/** An input whose blocks are drawn in a random order. */
final class BlockSampling implements Sampling {
    private final SampleBlocks blocks;
    private final long seed;
    private final long rows;
    private volatile long taken;

    BlockSampling(SampleBlocks blocks, long rows, long seed) {
        this.rows = Math.max(rows, 1);
        this.blocks = blocks;
        this.seed = seed;
    }

    @Override
    public long taken() {
        return taken;
    }

    @Override
    public long blocksFor(double share) {
        return Math.min(blocks.count(), BlockPermutation.evenCount((long) Math.ceil(share * (double) blocks.count())));
    }

    @Override
    public double share() {
        return (double) taken / (double) blocks.count();
    }

    @Override
    public double blockRows() {
        return (double) rows / (double) blocks.count();
    }

    @Override
    public boolean isExhausted() {
        return taken == blocks.count();
    }

    @Override
    public Scan openUpTo(long upTo, ScanRequest request) {
        BlockPermutation permutation = new BlockPermutation(blocks.count(), seed, taken, upTo);
        taken = upTo;
        return blocks.open(request, permutation);
    }

    @Override
    public void close() {
        blocks.close();
    }
}
