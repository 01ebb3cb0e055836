package dev.tenon.engine.internal.context;

/**
 * How one join divides the memory that it may use. Each worker's buffers shrink with its share. The rest is the
 * {@link OperatorMemory}, for the rows that the join stores and their hash tables; what does not fit there is spilled.
 *
 * @param chunkRows the rows of a batch
 * @param bufferBytes what one reader or writer may hold
 * @param writerBytes what a writer of files may hold, which is more where its format asks for it
 * @param slabBytes the largest piece in which stored rows are allocated
 * @param windowBytes how much of a spill file a worker maps at a time
 * @param baseBytes what the buffers of all workers may take together
 * @param minOperatorBytes the operator memory that is reserved when a join starts; it asks for more as it needs it
 */
public record MemoryPlan(
        int workers,
        long joinBytes,
        int chunkRows,
        long bufferBytes,
        long writerBytes,
        long slabBytes,
        long windowBytes,
        long baseBytes,
        long operatorBytes,
        long minOperatorBytes) {
    /** With less than this for each, a join uses fewer workers, and with less for one it does not start. */
    public static final long MIN_WORKER_BYTES = 4 << 20;

    private static final long MIN_PROMISED_BYTES = 256 << 10;
    private static final int MAX_CHUNK_ROWS = 1024;
    private static final int MIN_CHUNK_ROWS = 16;

    /** A value passes through about this many vectors of this many bytes on its way. */
    private static final int VECTOR_BYTES_PER_COLUMN = 6 * 17;

    /** Two sources, and an output that may run a few batches ahead. */
    private static final int BUFFERS = 6;

    /** A slab that is not yet full on each side, and the rows that are being partitioned. */
    private static final int SPARE_SLABS = 3;

    /**
     * What formats add to each worker's usual buffers.
     *
     * @param readerBytes what the readers must hold
     * @param writerBytes what the writer would like to
     */
    public record FormatBuffers(long readerBytes, long writerBytes) {
        public static final FormatBuffers NONE = new FormatBuffers(0, 0);
    }

    public static MemoryPlan of(int threads, long joinBytes, int columns, FormatBuffers formats, Tuning tuning) {
        int workers = Math.clamp(joinBytes / (MIN_WORKER_BYTES + 2 * formats.readerBytes()), 1, threads);
        return forWorkers(workers, joinBytes, columns, formats, tuning);
    }

    public static MemoryPlan forWorkers(
            int workers, long joinBytes, int columns, FormatBuffers formats, Tuning tuning) {
        long share = Long.highestOneBit(joinBytes / workers);
        long rowBytes = VECTOR_BYTES_PER_COLUMN * (columns + 3L);
        // At thousands of columns even the usual minimum would leave nothing for the reader and the writer.
        int minRows = Math.clamp(Long.highestOneBit(share / 2 / rowBytes), 1, MIN_CHUNK_ROWS);
        int chunkRows = tuning.chunkRows() > 0
                ? tuning.chunkRows()
                : Math.clamp(Long.highestOneBit(share / 8 / rowBytes), minRows, MAX_CHUNK_ROWS);
        long buffer = Math.clamp(share / 32, 64 << 10, 1 << 20);
        long slab = Math.clamp(share / 32, 32 << 10, 16 << 20);
        long window = Math.clamp(share / 16, 64 << 10, 4 << 20);
        long writer = Math.max(buffer, Math.min(formats.writerBytes(), share / 4));
        long extra = formats.readerBytes() + writer - buffer;
        long base = Math.min(
                workers * (chunkRows * rowBytes + extra + BUFFERS * buffer + SPARE_SLABS * slab + window),
                joinBytes * 3 / 4);
        long operatorBytes = Math.min(joinBytes - base, tuning.maxOperatorBytes());
        return new MemoryPlan(
                workers,
                joinBytes,
                chunkRows,
                buffer,
                writer,
                slab,
                window,
                base,
                operatorBytes,
                Math.min(operatorBytes, workers * MIN_WORKER_BYTES / 2));
    }

    /** Returns these sizes with no more reserved than inputs of that size can fill. Buffers grow only as rows arrive. */
    public MemoryPlan forInputOf(long inputBytes, int columns, FormatBuffers formats) {
        long fillable = MIN_PROMISED_BYTES + 2 * Math.min(inputBytes, joinBytes);
        long base = workers
                        * ((columns + 3L) * VECTOR_BYTES_PER_COLUMN * chunkRows
                                + formats.readerBytes()
                                + formats.writerBytes())
                + fillable;
        return new MemoryPlan(
                workers,
                joinBytes,
                chunkRows,
                bufferBytes,
                writerBytes,
                slabBytes,
                windowBytes,
                Math.min(base, baseBytes),
                operatorBytes,
                Math.min(fillable, minOperatorBytes));
    }

    /** Returns what a worker may keep about the codes of dictionaries, for hashing them and again for looking them up. */
    public long memoBytes() {
        return bufferBytes / 2;
    }

    /** Returns the sizes of work that one of the workers does alone. */
    public MemoryPlan alone() {
        return new MemoryPlan(
                1,
                joinBytes,
                chunkRows,
                bufferBytes,
                writerBytes,
                slabBytes,
                windowBytes,
                baseBytes,
                operatorBytes,
                minOperatorBytes);
    }

    /** Returns the plan of one of that many operators which share the memory evenly. */
    public MemoryPlan sharedBy(int operators) {
        return new MemoryPlan(
                workers,
                joinBytes,
                chunkRows,
                bufferBytes,
                writerBytes,
                slabBytes,
                windowBytes,
                baseBytes,
                operatorBytes / operators,
                minOperatorBytes / operators);
    }

    /** Returns sizes that hold less unused memory, for a join or a table that keeps it for long. */
    public MemoryPlan withSlabsUpTo(long bytes) {
        long slab = Math.min(slabBytes, bytes);
        return new MemoryPlan(
                workers,
                joinBytes,
                chunkRows,
                bufferBytes,
                writerBytes,
                slab,
                windowBytes,
                Math.max(baseBytes - (slabBytes - slab) * SPARE_SLABS * workers, 0),
                operatorBytes,
                minOperatorBytes);
    }

    public MemoryPlan withChunkRows(int rows) {
        return new MemoryPlan(
                workers,
                joinBytes,
                rows,
                bufferBytes,
                writerBytes,
                slabBytes,
                windowBytes,
                baseBytes,
                operatorBytes,
                minOperatorBytes);
    }
}
