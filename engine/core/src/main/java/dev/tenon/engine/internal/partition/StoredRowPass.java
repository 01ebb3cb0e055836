package dev.tenon.engine.internal.partition;

import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.rows.PageReader;
import dev.tenon.engine.internal.rows.Partitions;
import dev.tenon.engine.internal.scheduler.Phase;
import dev.tenon.memory.internal.scan.Step;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;

/** One pass of all workers over stored rows, such as fills or checks an index. */
public final class StoredRowPass {
    private StoredRowPass() {}

    /**
     * Returns its phase, which ends early once there has been {@code enough}.
     *
     * @param actions makes a worker's action, with buffers that are freed after the pass. That takes a reader's next batch, and
     *     returns its size
     */
    public static Phase of(
            String name,
            TaskContext task,
            Partitions rows,
            Function<TaskContext, ToIntFunction<PageReader>> actions,
            BooleanSupplier enough,
            Supplier<Phase> then) {
        PartitionQueue queue = new PartitionQueue(
                rows.rewind(), rows.count(), task.memoryPlan().workers());
        TaskContext reading = task.child(task.memoryPlan());
        return new Phase(
                name,
                worker -> {
                    PageReader reader = reading.reader(rows.layout());
                    ToIntFunction<PageReader> action = actions.apply(reading);
                    return () ->
                            !enough.getAsBoolean() && (action.applyAsInt(reader) > 0 || queue.advance(worker, reader))
                                    ? Step.WORKED
                                    : Step.DONE;
                },
                () -> {
                    reading.memory().close();
                    return then.get();
                });
    }
}
