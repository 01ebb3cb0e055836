package dev.tenon.engine.internal.plan;

/**
 * How large a run's buffers are. All of them shrink with the memory that each worker can expect.
 *
 * @param chunkRows the rows of a batch
 * @param bufferBytes what one reader or writer may hold
 * @param slabBytes the largest piece in which stored rows are allocated
 */
public record Sizes(int workers, int chunkRows, long bufferBytes, long slabBytes) {
    /** With less than this for each, a run uses fewer workers. */
    private static final long LEAST_WORKER_BYTES = 4 << 20;

    private static final int MOST_CHUNK_ROWS = 1024;
    private static final int LEAST_CHUNK_ROWS = 16;

    /** A value passes through about this many vectors of this many bytes on its way. */
    private static final int VECTOR_BYTES_PER_COLUMN = 4 * 17;

    public Sizes withWorkers(int count) {
        return new Sizes(count, chunkRows, bufferBytes, slabBytes);
    }

    public Sizes withChunkRows(int rows) {
        return new Sizes(workers, rows, bufferBytes, slabBytes);
    }

    public static int affordableWorkers(int threads, long memoryBytes) {
        return Math.clamp(memoryBytes / LEAST_WORKER_BYTES, 1, threads);
    }

    public static Sizes of(int workers, long memoryBytes, int columns, Tuning tuning) {
        long share = Long.highestOneBit(memoryBytes / workers);
        long affordableRows = Long.highestOneBit(share / 8 / (VECTOR_BYTES_PER_COLUMN * (columns + 2L)));
        return new Sizes(
                workers,
                tuning.chunkRows() > 0
                        ? tuning.chunkRows()
                        : Math.clamp(affordableRows, LEAST_CHUNK_ROWS, MOST_CHUNK_ROWS),
                Math.clamp(share / 32, 64 << 10, 1 << 20),
                Math.clamp(share / 32, 32 << 10, 16 << 20));
    }
}
