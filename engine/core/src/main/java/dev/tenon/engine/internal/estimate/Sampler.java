package dev.tenon.engine.internal.estimate;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.internal.context.Seeds;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.hashing.internal.KeyHash;
import dev.tenon.memory.internal.scan.BlockOptions;
import dev.tenon.memory.internal.scan.ScanRequest;
import dev.tenon.memory.internal.scan.Scannable;

/** How the runs of one aggregation draw their samples. */
public record Sampler(EstimateOptions options, long seed, BlockOptions blocks) {
    /**
     * Starts on an input, which has to be a stream that is vouched for if it cannot be cut.
     *
     * @param request for the columns of every round
     * @param side tells the orders of two inputs apart
     */
    Sampling open(Scannable source, ScanRequest request, long rows, Side side) {
        return source.canBeCut()
                ? new BlockSampling(
                        requireNonNull(source.cut(request, blocks)),
                        rows,
                        KeyHash.combine(Seeds.SAMPLE.of(seed), side.pick(1, 2)))
                : new StreamSampling(source, request, options.vouchedRows().orElseThrow());
    }
}
