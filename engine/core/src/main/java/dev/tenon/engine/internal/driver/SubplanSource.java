package dev.tenon.engine.internal.driver;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.internal.context.MemoryPlan;
import dev.tenon.engine.internal.context.Metrics;
import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.plan.OperatorProfile;
import dev.tenon.engine.internal.plan.Pipeline;
import dev.tenon.engine.internal.plan.PlanNode;
import dev.tenon.engine.internal.plan.ProjectNode;
import dev.tenon.engine.internal.plan.ScanNode;
import dev.tenon.engine.internal.scheduler.Job;
import dev.tenon.engine.internal.scheduler.PerWorker;
import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.scan.Output;
import dev.tenon.memory.internal.scan.Scan;
import dev.tenon.memory.internal.scan.ScanRequest;
import dev.tenon.memory.internal.scan.Scannable;
import dev.tenon.memory.internal.scan.Step;
import dev.tenon.memory.internal.vector.Chunk;
import dev.tenon.memory.internal.vector.Vector;
import java.io.Reader;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A plan as the input of a join. It has no threads of its own: each reader does the steps of the inner run's worker with the
 * same number, so rows pass from one join to the next without a queue or a copy of their strings. A column is
 * taken over only for the rows that pass the next join's filters.
 */
final class SubplanSource implements Scannable, OperatorProfile.Profiled {
    private final Engine engine;
    private final ProjectNode plan;
    private volatile @Nullable QueryExecution lastRun;

    SubplanSource(Engine engine, PlanNode plan) {
        this.engine = engine;
        this.plan = ProjectNode.all(plan);
    }

    static int pipelinesIn(Scannable source) {
        return source instanceof SubplanSource subplan ? subplan.plan.pipelines() : 0;
    }

    @Override
    public Optional<OperatorProfile> profile() {
        return statistics().map(RunStatistics::profile);
    }

    Optional<RunStatistics> statistics() {
        return Optional.ofNullable(lastRun).flatMap(QueryExecution::statistics);
    }

    @Override
    public long rowsToRead() {
        return plan.rowsToRead();
    }

    @Override
    public boolean isSampled() {
        return plan.isSampled();
    }

    boolean streamsSample() {
        QueryExecution run = lastRun;
        return run != null && run.streamsSample();
    }

    @Override
    public Schema schema() {
        return plan.schema();
    }

    @Override
    public String name() {
        return plan.name();
    }

    @Override
    public long estimatedRows() {
        return plan.estimatedRows();
    }

    @Override
    public boolean isConfined() {
        return plan.nodes()
                .anyMatch(node -> node instanceof ScanNode scan && scan.source().isConfined());
    }

    @Override
    public long readerBytes(List<Integer> columns) {
        return pipeline(columns, false).source().readerBytes();
    }

    @Override
    public Scan open(ScanRequest request) {
        Pipeline pipeline = pipeline(request.columns(), request.live());
        MemoryPlan.FormatBuffers formats =
                new MemoryPlan.FormatBuffers(pipeline.source().readerBytes(), 0);
        MemoryPlan memoryPlan = MemoryPlan.forWorkers(
                        request.workers(), request.joinBytes(), 0, formats, engine.tuning())
                .withChunkRows(request.chunkRows());
        TaskContext task = TaskContext.of(
                request.memory().child(),
                memoryPlan,
                engine.machine(),
                request.wake(),
                request.threads(),
                new Metrics(request.warnings()));
        request.interruption().listen(task.job().interruption()::interrupt);
        QueryExecution execution = engine.execution(task, pipeline, RunStatistics.Earlier.NONE);
        lastRun = execution;
        return new InnerRun(execution);
    }

    private Pipeline pipeline(List<Integer> columns, boolean live) {
        return engine.planner(live)
                .plan(ProjectNode.of(
                        plan.input(), columns.stream().map(plan.values()::get).toList()));
    }

    private static final class InnerRun implements Scan {
        private final QueryExecution execution;
        private final Job job;
        private final PerWorker<InnerWorker> workers;

        InnerRun(QueryExecution execution) {
            this.execution = execution;
            this.job = execution.job();
            this.workers = execution.task().perWorker(worker -> new InnerWorker(job, worker));
            // The outer join may still be reading a row of this one when it fails or ends.
            job.lifetime().enter();
            execution.start(_ -> workers::get);
        }

        @Override
        public Reader reader(int worker) {
            return workers.get(worker);
        }

        @Override
        public double progress() {
            return execution.statistics().map(RunStatistics::progress).orElse(0.0);
        }

        @Override
        public void close() {
            job.cancel();
            job.lifetime().leave();
        }
    }

    /** To the outer run a reader, and to the inner one a writer. */
    private static final class InnerWorker implements Scan.LazyReader, Output.Writer {
        private final Job job;
        private final int worker;
        private @Nullable Chunk written;

        InnerWorker(Job job, int worker) {
            this.job = job;
            this.worker = worker;
        }

        @Override
        public Step read(Chunk into) {
            Step step = advance(into);
            for (int place = 0; into.size > 0 && place < requireNonNull(written).vectors.length; place++) {
                load(place, null, into.size, into.vectors[place]);
            }
            return step;
        }

        @Override
        public void load(int place, int @Nullable [] rows, int count, Vector into) {
            into.takeOver(requireNonNull(written).vectors[place], rows, count);
        }

        @Override
        public Step advance(Chunk into) {
            written = null;
            boolean worked = job.step(worker);
            job.rethrow();
            into.size = written == null ? 0 : written.size;
            return worked ? Step.WORKED : job.hasCompleted() ? Step.DONE : Step.BLOCKED;
        }

        @Override
        public void write(Chunk chunk) {
            assert written == null : "a step emitted two batches";
            written = chunk;
        }

        @Override
        public String locate(int row) {
            return "a joined row";
        }
    }
}
