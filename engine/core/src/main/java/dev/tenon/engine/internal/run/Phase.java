package dev.tenon.engine.internal.run;

import dev.tenon.memory.internal.flow.Step;
import java.util.function.IntFunction;
import java.util.function.Supplier;

/**
 * A stretch of work that all workers finish before any starts the next. The barrier publishes what they wrote.
 *
 * @param tasks makes the task of the worker with a given number
 * @param next runs on one thread, once every task is done, and returns the next phase or {@link #END}
 */
public record Phase(String name, IntFunction<Task> tasks, Supplier<Phase> next) {
    public static final Phase END = new Phase("end", _ -> () -> Step.DONE, () -> Phase.END);

    /** One worker's part of a phase. Steps come one at a time, but from any thread. */
    @FunctionalInterface
    public interface Task {
        /** Does a bounded piece of work, without waiting. A step that passes rows on does not return DONE. */
        Step step();
    }
}
