package dev.tenon.csv.internal.read;

import dev.tenon.memory.internal.scan.BlockOptions;
import dev.tenon.memory.internal.scan.BlockPermutation;
import dev.tenon.memory.internal.scan.SampleBlocks;
import dev.tenon.memory.internal.scan.Scan;
import dev.tenon.memory.internal.scan.ScanRequest;

/** A file cut into equal byte ranges, each with the rows that start in it. */
final class FileBlocks implements SampleBlocks {
    /** The index may take this part of the join's memory, or else as much as one buffer. */
    private static final int INDEX_DIVISOR = 32;

    private final OpenFile file;
    private final BlockGrid grid;
    private final RowStarts starts;

    /** Closes the file with itself. */
    FileBlocks(OpenFile file, ScanRequest request, BlockOptions options) {
        boolean guesses = options.mayGuess().getAsBoolean();
        long indexBytes = Math.max(request.joinBytes() / INDEX_DIVISOR, request.bufferBytes());
        long maxIndexed = indexBytes / BlockIndex.ENTRY_BYTES - BlockPermutation.GROUPS;
        this.file = file;
        this.grid = BlockGrid.of(
                file.layout().start().offset(),
                file.size(),
                Math.min(options.maxBlocks(), guesses ? Long.MAX_VALUE : maxIndexed));
        this.starts = guesses
                ? new GuessedStarts(file, grid)
                : new BlockIndexer(file, new BlockIndex(grid, request.memory()));
    }

    @Override
    public long count() {
        return grid.count();
    }

    @Override
    public Scan open(ScanRequest request, BlockPermutation permutation) {
        BufferSizes bufferSizes = BufferSizes.forFile(request.bufferBytes(), file.size());
        return new CsvScan(file.layout(), new SampledMorsels(file, starts, permutation, request), bufferSizes, request);
    }

    @Override
    public void close() {
        file.close();
        starts.close();
    }
}
