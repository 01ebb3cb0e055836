package dev.tenon.engine.internal.driver;

import dev.tenon.engine.Advice;
import dev.tenon.engine.JoinPlan;
import dev.tenon.engine.internal.advice.Adviser;
import dev.tenon.engine.internal.context.MemoryPlan;
import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.context.Tuning;
import dev.tenon.engine.internal.operator.BoundJoin;
import dev.tenon.engine.internal.operator.PhasedOutput;
import dev.tenon.engine.internal.operator.RunControl;
import dev.tenon.engine.internal.plan.AlgorithmChooser;
import dev.tenon.engine.internal.plan.ExplainedPlan;
import dev.tenon.engine.internal.plan.KeySampler;
import dev.tenon.engine.internal.plan.Optimizer;
import dev.tenon.engine.internal.plan.Pipeline;
import dev.tenon.engine.internal.plan.PlanNode;
import dev.tenon.engine.internal.plan.Planner;
import dev.tenon.engine.internal.plan.ProjectNode;
import dev.tenon.engine.internal.plan.ScanNode;
import dev.tenon.engine.internal.scheduler.Job;
import dev.tenon.engine.internal.scheduler.Phase;
import dev.tenon.engine.internal.scheduler.Signal;
import dev.tenon.engine.internal.scheduler.WorkerPool;
import dev.tenon.memory.MachineProfile;
import dev.tenon.memory.MemoryPool;
import dev.tenon.memory.internal.offheap.BlockPool;
import dev.tenon.memory.internal.offheap.MemoryBudget;
import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.offheap.MemoryGrantor;
import dev.tenon.memory.internal.offheap.PoolGrantor;
import dev.tenon.memory.internal.platform.EngineThreads;
import dev.tenon.memory.internal.scan.Output;
import dev.tenon.memory.internal.scan.Scannable;
import dev.tenon.spill.internal.SpillSpace;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/** The threads, memory and disk that an engine's joins share. Thread-safe. */
public final class Engine implements AutoCloseable {
    private final int threads;
    private final MachineProfile machine;
    private final SpillSpace spillSpace;
    private final Tuning tuning;
    private final MemoryBudget budget;

    /** What the intermediates of all queries may hold together, so that each of those can still start its next run. */
    private final MemoryBudget intermediateBudget;

    private final BlockPool pool;
    private final EngineThreads engineThreads;
    private final WorkerPool workers;
    private final AdmissionControl admission;
    private final TableFactory tables = new TableFactory(this);

    public Engine(
            int threads,
            EngineThreads engineThreads,
            long memoryLimit,
            @Nullable MemoryPool hostPool,
            SpillSpace spillSpace,
            MachineProfile machine,
            Tuning tuning) {
        if (hostPool == null) {
            this.budget = new MemoryBudget(memoryLimit, MemoryGrantor.UNLIMITED);
            this.pool = new BlockPool(() -> memoryLimit, tuning.refusal(), engineThreads.housekeeper());
        } else {
            // Freed pages are kept only as far as the program's pool still pays for them.
            PoolGrantor grantor = new PoolGrantor(hostPool);
            this.budget = new MemoryBudget(memoryLimit, grantor);
            this.pool = new BlockPool(grantor::granted, tuning.refusal(), null);
            grantor.beforeRelease(pool::trim);
        }
        this.engineThreads = engineThreads;
        this.threads = threads;
        this.machine = machine;
        this.spillSpace = spillSpace;
        this.tuning = tuning;

        this.intermediateBudget = new MemoryBudget(budget.limit() / 3, budget);

        this.workers = new WorkerPool(threads, machine.cores(), engineThreads);
        this.admission = new AdmissionControl(budget, pool, tuning, engineThreads);
    }

    public int threads() {
        return threads;
    }

    public void pinThreads() {
        workers.pin();
    }

    public Tuning tuning() {
        return tuning;
    }

    public MemoryBudget budget() {
        return budget;
    }

    public Signal signal() {
        return workers.signal();
    }

    public TableFactory tables() {
        return tables;
    }

    /** Returns a planner for one tree. */
    public Planner planner() {
        return planner(false);
    }

    Planner planner(boolean wantsFirstRows) {
        return new Planner(
                tuning,
                Math.min(budget.available(), tuning.maxOperatorBytes()) / threads,
                wantsFirstRows,
                node -> new SubplanSource(this, node),
                join -> sampling(task -> KeySampler.repeatsKeys(task, join)));
    }

    /** Returns a plan's rows as a source. */
    public Scannable sourceOf(PlanNode node) {
        return node instanceof ScanNode scan
                ? scan.source()
                : new SubplanSource(this, ordered(ProjectNode.all(node), RunControl.NONE));
    }

    public JoinPlan explain(Pipeline pipeline) {
        return onCaller(
                pipeline,
                task -> new ExplainedPlan(
                        pipeline.tree(),
                        pipeline.source() instanceof BoundJoin ? QueryExecution.choose(task, pipeline, tuning) : null,
                        task.memoryPlan().workers(),
                        null));
    }

    public List<Advice> advise(Pipeline pipeline) {
        return onCaller(pipeline, task -> Adviser.advise(task, pipeline.join()));
    }

    /** Returns a run that has been admitted but has not started. */
    public QueryExecution admit(Pipeline pipeline, Delivery delivery) {
        return admit(pipeline, delivery, RunStatistics.Earlier.NONE);
    }

    /** As {@link #admit(Pipeline, Delivery)}, for a whole query. Ordering its joins may run some of them now. */
    QueryExecution admit(ProjectNode plan, RunControl control, Delivery delivery) {
        return admit(plan, control, delivery, _ -> {});
    }

    /** {@code earlier} is told of each of those runs as it starts. */
    QueryExecution admit(ProjectNode plan, RunControl control, Delivery delivery, Consumer<QueryExecution> earlier) {
        if (!Optimizer.isNeededFor(plan)) {
            return admit(planner().plan(plan).controlledBy(control), delivery);
        }
        requireOpen();
        QueryPreparation preparation = new QueryPreparation(this, control, earlier);
        try {
            QueryExecution execution = admit(preparation.prepare(plan), delivery, preparation.record());
            execution.job().own(preparation);
            // The engine may have been closed since the run was admitted.
            if (execution.job().lifetime().hasEnded()) {
                preparation.close();
            }
            return execution;
        } catch (RuntimeException | Error failure) {
            preparation.close();
            throw failure;
        }
    }

    private QueryExecution admit(Pipeline pipeline, Delivery delivery, RunStatistics.Earlier earlier) {
        return execution(task(demand(pipeline, delivery, pipeline.control()::isCancelled)), pipeline, earlier);
    }

    /** Orders a plan's joins by samples alone, and so consumes nothing. */
    ProjectNode ordered(ProjectNode plan, RunControl control) {
        return Optimizer.isNeededFor(plan)
                ? sampling(task -> new Optimizer(task, tuning, control, null).optimize(plan))
                : plan;
    }

    /** Does work that draws samples, on the calling thread. */
    <R> R sampling(Function<TaskContext, R> work) {
        return onCaller(
                new AdmissionControl.Demand(1, 1, 0, -1, MemoryPlan.FormatBuffers.NONE, true, () -> false), work);
    }

    /** Runs a pipeline to its end, and throws if it fails. */
    public void run(Pipeline pipeline, Delivery delivery, Function<TaskContext, Output> outputs) {
        QueryExecution execution = admit(pipeline, delivery);
        execution.start(outputs);
        finish(execution.job());
    }

    /** Works on a started job until it has ended, and throws if it failed. */
    public void finish(Job job) {
        WorkerPool.drive(job, signal(), () -> false);
        job.rethrow();
    }

    /** Cancels running joins, frees the tables that this engine made, and stops its threads. */
    @Override
    public void close() {
        CloseHelper.closeAll(admission::close, tables::close, workers, spillSpace.mapper(), pool, engineThreads);
    }

    public void requireOpen() {
        admission.requireOpen();
    }

    /** Does a little work on the calling thread, with the buffer sizes that a run of the pipeline would get. */
    private <R> R onCaller(Pipeline pipeline, Function<TaskContext, R> work) {
        return onCaller(demand(pipeline, Delivery.STREAMED, () -> false), work);
    }

    private <R> R onCaller(AdmissionControl.Demand demand, Function<TaskContext, R> work) {
        requireOpen();
        try (MemoryContext memory = memory()) {
            return work.apply(TaskContext.onCaller(
                    memory, admission.memoryPlan(demand, budget.available()), machine, engineThreads));
        }
    }

    EngineThreads engineThreads() {
        return engineThreads;
    }

    SpillSpace spillSpace() {
        return spillSpace;
    }

    MachineProfile machine() {
        return machine;
    }

    MemoryContext intermediateMemory() {
        return new MemoryContext(intermediateBudget, pool);
    }

    MemoryContext memory() {
        return new MemoryContext(budget, pool);
    }

    QueryExecution execution(TaskContext task, Pipeline pipeline, RunStatistics.Earlier earlier) {
        return new QueryExecution(task, pipeline, tuning, spillSpace, earlier);
    }

    /** Returns a run for one worker that a host drives, which has been admitted but has not started. */
    QueryExecution admitNow(Pipeline pipeline, MemoryBudget own, SpillSpace space) {
        int columns = pipeline.source().inputs().stream()
                .mapToInt(input -> input.carried().size())
                .sum();
        TaskContext task = admission.admitNow(
                new AdmissionControl.Demand(1, 1, columns, -1, MemoryPlan.FormatBuffers.NONE, false, () -> false),
                own,
                machine);
        return new QueryExecution(task, pipeline, tuning, space, RunStatistics.Earlier.NONE);
    }

    /** Runs phases that read one source and make a table of it. */
    void runOver(Scannable source, Function<TaskContext, Phase> first) {
        boolean alone = source.isConfined()
                || (source.estimatedRows() >= 0 && source.estimatedRows() <= tuning.smallJoinRows());
        TaskContext task = task(new AdmissionControl.Demand(
                alone ? 1 : threads,
                1 + SubplanSource.pipelinesIn(source),
                source.schema().size(),
                -1,
                new MemoryPlan.FormatBuffers(
                        source.readerBytes(IntStream.range(0, source.schema().size())
                                .boxed()
                                .toList()),
                        0),
                true,
                () -> false));
        task.job().start(() -> first.apply(task));
        finish(task.job());
    }

    private AdmissionControl.Demand demand(Pipeline pipeline, Delivery delivery, BooleanSupplier cancelled) {
        List<BoundJoin.Input> inputs = pipeline.source().inputs();
        return new AdmissionControl.Demand(
                AlgorithmChooser.staysOnCaller(pipeline.source(), tuning) ? 1 : threads,
                1
                        + inputs.stream()
                                .mapToInt(input -> SubplanSource.pipelinesIn(input.source()))
                                .sum(),
                inputs.stream().mapToInt(input -> input.carried().size()).sum(),
                pipeline.source() instanceof BoundJoin join
                                && pipeline.stages().stream().noneMatch(PhasedOutput.Factory::needsMemory)
                        ? join.inputBytes()
                        : -1,
                new MemoryPlan.FormatBuffers(pipeline.source().readerBytes(), delivery.writerBytes()),
                delivery.holdsMemory(),
                cancelled);
    }

    private TaskContext task(AdmissionControl.Demand demand) {
        TaskContext task = admission.admit(demand, machine, signal()::wake);
        if (task.memoryPlan().workers() > 1) {
            task.job().own(workers.share(task.job()));
        }
        return task;
    }
}
