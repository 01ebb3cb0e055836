package dev.tenon.memory.internal.scan;

import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.platform.EngineThreads;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongConsumer;

/**
 * What a join wants of a source.
 *
 * @param columns the source's columns, or {@link #ROW_NUMBER}, in the order of the chunk's first vectors; no repeats
 * @param workers how many readers there will be at most
 * @param chunkRows the capacity of the chunks that they fill
 * @param bufferBytes the memory that each reader should keep its buffers within, unless one row needs more
 * @param joinBytes the memory that a source which is itself a join may plan with
 * @param live whether the join has other work while this source stalls, so that not even a program's source may make a
 *     reader wait
 * @param memory where all buffers come from; it is closed after the scan
 * @param wake to be run, from any thread, when a reader that was {@link Step#BLOCKED} may be so no longer
 * @param warnings takes, from any thread, a sentence on what may have been misread and how to settle it; repeats are dropped
 * @param filter the rows that are wanted. It numbers columns as the source does, so a source that wraps another translates it
 * @param bytesRead takes, from any thread, the size of each read by a source that can skip parts of its file
 * @param threads makes any thread that the scan needs for a call that waits
 * @param inOrder whether morsels have to be handed out in the order of their numbers. A reader may then be blocked only
 *     between two of them
 */
public record ScanRequest(
        List<Integer> columns,
        int workers,
        int chunkRows,
        long bufferBytes,
        long joinBytes,
        boolean live,
        MemoryContext memory,
        Runnable wake,
        Consumer<String> warnings,
        Interruption interruption,
        ScanFilter filter,
        LongConsumer bytesRead,
        EngineThreads threads,
        boolean inOrder) {
    /** Stands for a column of each row's position in its source, from 0. */
    public static final int ROW_NUMBER = -1;

    /**
     * Stands for a column of the random {@linkplain BlockPermutation#groupAt group} of each row's block. Only
     * {@link SampleBlocks} deliver it.
     */
    public static final int SAMPLE_GROUP = -2;

    /** Makes a request for all rows, which is never interrupted. */
    public ScanRequest(
            List<Integer> columns,
            int workers,
            int chunkRows,
            long bufferBytes,
            long joinBytes,
            boolean live,
            MemoryContext memory,
            Runnable wake,
            Consumer<String> warnings) {
        this(
                columns,
                workers,
                chunkRows,
                bufferBytes,
                joinBytes,
                live,
                memory,
                wake,
                warnings,
                new Interruption(),
                new ScanFilter(),
                _ -> {},
                new EngineThreads(null),
                false);
    }

    public ScanRequest withMemory(MemoryContext other) {
        return new ScanRequest(
                columns,
                workers,
                chunkRows,
                bufferBytes,
                joinBytes,
                live,
                other,
                wake,
                warnings,
                interruption,
                filter,
                bytesRead,
                threads,
                inOrder);
    }

    /** Returns a request for an inner source. It has no filter, since that source may number its columns otherwise. */
    public ScanRequest withColumns(List<Integer> others) {
        return new ScanRequest(
                others,
                workers,
                chunkRows,
                bufferBytes,
                joinBytes,
                live,
                memory,
                wake,
                warnings,
                interruption,
                new ScanFilter(),
                bytesRead,
                threads,
                inOrder);
    }

    public ScanRequest withFilter(ScanFilter other) {
        return new ScanRequest(
                columns,
                workers,
                chunkRows,
                bufferBytes,
                joinBytes,
                live,
                memory,
                wake,
                warnings,
                interruption,
                other,
                bytesRead,
                threads,
                inOrder);
    }

    public ScanRequest withInOrder(boolean other) {
        return new ScanRequest(
                columns,
                workers,
                chunkRows,
                bufferBytes,
                joinBytes,
                live,
                memory,
                wake,
                warnings,
                interruption,
                filter,
                bytesRead,
                threads,
                other);
    }
}
