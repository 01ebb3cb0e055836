package dev.tenon.engine.internal.output;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.internal.join.Run;
import dev.tenon.memory.BatchSink;
import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.flow.Output;
import dev.tenon.memory.internal.table.HeapBatch;
import java.util.function.Supplier;

/** Gives each worker's rows to a {@link BatchSink} of its own. */
public record BatchOutput(Run run, Schema schema, Supplier<? extends BatchSink> sinks) implements Output {
    @Override
    public synchronized Writer writer(int worker) {
        BatchSink sink = requireNonNull(sinks.get(), "the supplier gave no sink");
        HeapBatch batch =
                new HeapBatch(schema, run.sizes().chunkRows(), run.sizes().bufferBytes(), run.workspace());
        return chunk -> {
            for (int from = 0; from < chunk.size; ) {
                from += batch.fill(chunk, from);
                sink.accept(batch);
                batch.expire();
            }
        };
    }
}
