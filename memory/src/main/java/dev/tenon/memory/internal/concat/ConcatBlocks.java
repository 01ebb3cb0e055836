package dev.tenon.memory.internal.concat;

import static java.util.Objects.requireNonNull;

import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.scan.BlockOptions;
import dev.tenon.memory.internal.scan.BlockPermutation;
import dev.tenon.memory.internal.scan.SampleBlocks;
import dev.tenon.memory.internal.scan.Scan;
import dev.tenon.memory.internal.scan.ScanRequest;
import java.util.ArrayList;
import java.util.List;
import org.agrona.CloseHelper;

/** The blocks of all parts, numbered through. One random permutation covers them all, so every block is equally likely. */
final class ConcatBlocks implements SampleBlocks {
    private final List<ConcatPart> parts;
    private final Schema schema;
    private final List<SampleBlocks> blocks = new ArrayList<>();

    ConcatBlocks(List<ConcatPart> parts, Schema schema, ScanRequest request, BlockOptions options) {
        double rows = Math.max(
                1, parts.stream().mapToDouble(part -> (double) part.rows()).sum());
        this.schema = schema;
        this.parts = parts;
        try {
            parts.forEach(part -> blocks.add(requireNonNull(part.source()
                    .cut(part.translate(request, schema), options.forShare((double) part.rows() / rows)))));
        } catch (RuntimeException failed) {
            close();
            throw failed;
        }
    }

    @Override
    public long count() {
        return blocks.stream().mapToLong(SampleBlocks::count).sum();
    }

    @Override
    public Scan open(ScanRequest request, BlockPermutation permutation) {
        List<BlockPermutation> draws =
                permutation.split(blocks.stream().mapToLong(SampleBlocks::count).toArray());
        List<ConcatScan.PartScan> scans = new ArrayList<>();
        for (int index = 0; index < parts.size(); index++) {
            ConcatPart part = parts.get(index);
            SampleBlocks own = blocks.get(index);
            BlockPermutation drawn = draws.get(index);
            if (drawn.size() > 0) {
                scans.add(new ConcatScan.PartScan(
                        drawn.size(),
                        part.source().partCount(),
                        asked -> part.adapt(own.open(part.translate(asked, schema), drawn), asked, schema)));
            }
        }
        return new ConcatScan(request, scans);
    }

    @Override
    public void close() {
        CloseHelper.closeAll(blocks);
    }
}
