package dev.tenon.engine.internal.operator.output;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.memory.Batch;
import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.scan.Output;
import dev.tenon.memory.internal.table.HeapBatch;
import dev.tenon.memory.internal.vector.Chunk;
import org.jspecify.annotations.Nullable;

/** Keeps one worker paused on each chunk until a host has pulled its rows. For one thread at a time. */
public final class PulledOutput implements Output.Writer {
    private final TaskContext task;
    private final Schema schema;
    private @Nullable HeapBatch batch;
    private boolean pulled;
    private @Nullable Chunk pending;
    private int from;

    public PulledOutput(TaskContext task, Schema schema) {
        this.task = task;
        this.schema = schema;
    }

    @Override
    public void write(Chunk chunk) {
        pending = chunk;
        from = 0;
    }

    @Override
    public boolean ready() {
        return pending == null;
    }

    /** Copies the next rows of the pending chunk, while the job's memory is alive. */
    public void pull() {
        Chunk chunk = requireNonNull(pending);
        if (batch == null) {
            batch = new HeapBatch(
                    schema, task.memoryPlan().chunkRows(), task.memoryPlan().bufferBytes(), task.memory());
        }
        from += batch.fill(chunk, from);
        pending = from < chunk.size ? chunk : null;
        pulled = true;
    }

    public Batch batch() {
        if (!pulled) {
            throw new IllegalStateException("there is no output until advance() returns HAS_OUTPUT");
        }
        return requireNonNull(batch);
    }

    public void expire() {
        pulled = false;
        if (batch != null) {
            batch.expire();
        }
    }
}
