package dev.tenon.engine.internal.driver;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.tenon.engine.internal.advice.NoMatch;
import dev.tenon.engine.internal.context.Counter;
import dev.tenon.engine.internal.context.MemoryPlan;
import dev.tenon.engine.internal.context.Metrics;
import dev.tenon.engine.internal.context.OperatorMemory;
import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.context.Tuning;
import dev.tenon.engine.internal.operator.BoundJoin;
import dev.tenon.engine.internal.operator.BoundScan;
import dev.tenon.engine.internal.operator.JoinRuntime;
import dev.tenon.engine.internal.operator.OperatorContext;
import dev.tenon.engine.internal.operator.PhasedOutput;
import dev.tenon.engine.internal.operator.PhysicalJoin;
import dev.tenon.engine.internal.operator.ScanRuntime;
import dev.tenon.engine.internal.operator.SourceRuntime;
import dev.tenon.engine.internal.plan.AlgorithmChooser;
import dev.tenon.engine.internal.plan.IndexPlanner;
import dev.tenon.engine.internal.plan.Pipeline;
import dev.tenon.engine.internal.scheduler.Job;
import dev.tenon.engine.internal.scheduler.PerWorker;
import dev.tenon.engine.internal.scheduler.Phase;
import dev.tenon.memory.internal.scan.Output;
import dev.tenon.memory.internal.scan.Scannable;
import dev.tenon.memory.internal.scan.Step;
import dev.tenon.spill.internal.SpillSpace;
import dev.tenon.spill.internal.SpillStore;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One run of a {@link Pipeline}. It chains the phases of the source, of each stage and of the clean-up, and makes all of them wait
 * for a slow consumer or a pause, and end when the run is stopped.
 *
 * <p>Two operators work at a time, one feeding the next, so each has half of the memory, unless the second needs next to none.
 */
public final class QueryExecution {
    /** Makes the phases that join the inputs. */
    public interface JoinPhases {
        Phase start(OperatorContext context, Supplier<Phase> end);
    }

    private final TaskContext task;
    private final Pipeline pipeline;
    private final Tuning tuning;
    private final SpillStore spill;
    private final List<PhasedOutput> stages = new ArrayList<>();
    private final PerWorker<Output.Writer> delivering;
    private final RunStatistics statistics;
    private Runnable afterSource = () -> {};
    private @Nullable Output output;
    private volatile @Nullable SourceRuntime runtime;

    QueryExecution(
            TaskContext task, Pipeline pipeline, Tuning tuning, SpillSpace space, RunStatistics.Earlier earlier) {
        this.task = task;
        this.pipeline = pipeline;
        this.tuning = tuning;
        this.spill = task.job().own(new SpillStore(space, task.memoryPlan().workers()));
        this.delivering = task.perWorker(worker -> requireNonNull(output).writer(worker));
        this.statistics = new RunStatistics(pipeline, task, spill, () -> requireNonNull(runtime), earlier);
    }

    static PhysicalJoin choose(TaskContext task, Pipeline pipeline, Tuning tuning) {
        MemoryPlan memoryPlan = task.memoryPlan().sharedBy(sharers(pipeline));
        return pipeline.join().index() != null
                ? IndexPlanner.physical(pipeline.join(), memoryPlan, task.machine())
                : AlgorithmChooser.choose(task, pipeline.join(), memoryPlan, tuning);
    }

    public TaskContext task() {
        return task;
    }

    public Job job() {
        return task.job();
    }

    /** Returns nothing until the run has been planned. */
    public Optional<RunStatistics> statistics() {
        return runtime == null ? Optional.empty() : Optional.of(statistics);
    }

    /** Returns the running join or scan, once it has been planned. */
    public SourceRuntime runtime() {
        return requireNonNull(runtime);
    }

    /** Tells whether a sampled row has reached the first stage by the time that its worker asks for the next. */
    boolean streamsSample() {
        SourceRuntime source = runtime;
        Scannable streamed = source == null ? null : source.streamed();
        return streamed instanceof SubplanSource subplan
                ? subplan.streamsSample()
                : streamed != null && streamed.isSampled();
    }

    /** Has an action run once the source has given its last row. Called before the start. */
    void afterSource(Runnable action) {
        afterSource = action;
    }

    /** Plans the run and begins its job. If that fails, so does the job. */
    public void start(Function<TaskContext, Output> outputs) {
        start(outputs, JoinDispatcher::start);
    }

    /** As {@link #start(Function)}, for a caller that reads the inputs of a join in a way of its own. */
    public void start(Function<TaskContext, Output> outputs, JoinPhases phases) {
        job().start(() -> {
            OperatorMemory memory = new OperatorMemory(task);
            Output first = openStages(memory.share(2));
            SourceRuntime source = switch (pipeline.source()) {
                case BoundScan scan -> new ScanRuntime(task, scan);
                case BoundJoin _ ->
                    new JoinRuntime(
                            task, choose(task, pipeline, tuning), tuning, spill, pipeline.control(), first::writer);
            };
            runtime = source;
            pipeline.source().warnings().forEach(task.metrics()::warn);

            pipeline.control().follow(statistics);
            output = job().own(outputs.apply(task));
            TaskContext joining = task.child(task.memoryPlan());
            Phase reading = switch (source) {
                case ScanRuntime scan -> scan.start(first);
                case JoinRuntime join ->
                    phases.start(
                            new OperatorContext(join, joining, memory.share(sharers(pipeline)), -1), () -> Phase.END);
            };
            return paced(reading, source::isOver, () -> {
                afterSource.run();
                warnIfNothingMatched();
                if (sharers(pipeline) > 1 && !source.wasStopped()) {
                    source.closeScans();
                    joining.memory().close();
                }
                return finishStages(0, memory);
            });
        });
    }

    private static int sharers(Pipeline pipeline) {
        return pipeline.stages().stream().anyMatch(PhasedOutput.Factory::needsMemory) ? 2 : 1;
    }

    /** Opens them from the last to the first, and returns where the source's rows go. */
    private Output openStages(OperatorMemory share) {
        Output next = forwarding(delivering::get, () -> requireNonNull(output));
        for (int stage = pipeline.stages().size(); stage > 0; stage--) {
            stages.addFirst(
                    job().own(pipeline.stages().get(stage - 1).open(task, share, spill, countedAt(stage, next))));
            next = stages.getFirst();
        }
        return countedAt(0, next);
    }

    private Output countedAt(int stage, Output into) {
        return forwarding(
                worker -> {
                    Output.Writer writer = into.writer(worker);
                    return chunk -> {
                        statistics.countInto(stage, chunk.size);
                        writer.write(chunk);
                    };
                },
                () -> into);
    }

    /** Returns an output of these writers, which leaves the order of morsels to the one that they write to. */
    private static Output forwarding(IntFunction<Output.Writer> writers, Supplier<Output> target) {
        return new Output() {
            @Override
            public Writer writer(int worker) {
                return writers.apply(worker);
            }

            @Override
            public boolean startMorsel(int worker, long morsel) {
                return target.get().startMorsel(worker, morsel);
            }

            @Override
            public @Nullable Splicer splicer() {
                return target.get().splicer();
            }
        };
    }

    private Phase finishStages(int next, OperatorMemory memory) {
        statistics.endStep();
        if (next == stages.size() || runtime().wasStopped()) {
            return paced(deleteSpillFiles(), runtime()::wasStopped, this::commit);
        }
        boolean feedsAnother = pipeline.stages().stream().skip(next + 1L).anyMatch(PhasedOutput.Factory::needsMemory);
        Phase first = stages.get(next).finish(memory.share(feedsAnother ? 2 : 1), () -> Phase.END);
        return paced(first, runtime()::wasStopped, () -> finishStages(next + 1, memory));
    }

    private Phase commit() {
        Output result = requireNonNull(output);
        Supplier<Step> backlog = result.backlog();
        Supplier<Phase> end = () -> {
            result.commit();
            return Phase.END;
        };
        return backlog == null
                ? end.get()
                : new Phase("complete the result", worker -> worker == 0 ? backlog::get : () -> Step.DONE, end);
    }

    private Phase deleteSpillFiles() {
        return spill.bytesWritten() == 0
                ? Phase.END
                : new Phase(
                        "delete spill files",
                        worker -> () -> {
                            spill.delete(worker);
                            return Step.DONE;
                        },
                        () -> Phase.END);
    }

    /** It samples the inputs again, so a run that nobody follows is spared it. */
    private void warnIfNothingMatched() {
        Metrics metrics = task.metrics();
        if (runtime instanceof JoinRuntime join
                && pipeline.control().isFollowed()
                && pipeline.join().inputs().stream().noneMatch(input -> input.source() instanceof StoredRows)
                && !join.isOver()
                && metrics.get(Counter.LEFT_ROWS) > 0
                && metrics.get(Counter.RIGHT_ROWS) > 0
                && !join.hasMatched()) {
            NoMatch.explain(task, pipeline.join()).ifPresent(metrics::warn);
        }
    }

    /** Returns a chain of phases that goes on with {@code then} once it has ended, or as soon as it is over. */
    private Phase paced(Phase phase, BooleanSupplier isOver, Supplier<Phase> then) {
        if (phase.isEnd()) {
            return then.get();
        }
        return new Phase(
                phase.name(),
                worker -> {
                    Phase.Task work = phase.tasks().apply(worker);
                    return () -> {
                        Output.Writer writer = delivering.peek(worker);
                        if (writer != null && !writer.ready()) {
                            return Step.BLOCKED;
                        }
                        return isOver.getAsBoolean()
                                ? Step.DONE
                                : pipeline.control().isPaused() ? Step.BLOCKED : work.step();
                    };
                },
                () -> paced(isOver.getAsBoolean() ? Phase.END : phase.next().get(), isOver, then));
    }
}
