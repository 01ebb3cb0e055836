package dev.tenon.spark.internal.task;

import dev.tenon.engine.JoinOperator;
import dev.tenon.memory.MemoryPool;
import java.util.function.LongSupplier;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.memory.MemoryConsumer;
import org.apache.spark.memory.MemoryManager;
import org.apache.spark.memory.MemoryMode;

/** Charges a join's memory to its task. Spark may make other operators spill to grant it, and a refusal makes Tenon spill. */
final class TaskMemory extends MemoryConsumer implements MemoryPool {
    private volatile LongSupplier revoke = () -> 0;

    TaskMemory(TaskContext task) {
        super(task.taskMemoryManager(), task.taskMemoryManager().getTungstenMemoryMode());
    }

    /** Returns the memory that the executor's tasks and cached blocks share. */
    long executorBytes() {
        MemoryManager memory = SparkEnv.get().memoryManager();
        return getMode() == MemoryMode.OFF_HEAP
                ? memory.maxOffHeapStorageMemory() + memory.offHeapExecutionMemoryUsed()
                : memory.maxOnHeapStorageMemory() + memory.onHeapExecutionMemoryUsed();
    }

    @Override
    public boolean tryReserve(long bytes) {
        long granted = acquireMemory(bytes);
        if (granted < bytes) {
            freeMemory(granted);
        }
        return granted >= bytes;
    }

    @Override
    public void release(long bytes) {
        freeMemory(bytes);
    }

    /** Lets Spark take the memory of a join back for other operators. */
    void revokeFrom(JoinOperator join) {
        revoke = join::releaseMemory;
    }

    /** When the join is itself the one that asks, the refusal makes it spill. */
    @Override
    public long spill(long bytes, MemoryConsumer trigger) {
        return equals(trigger) ? 0 : revoke.getAsLong();
    }
}
