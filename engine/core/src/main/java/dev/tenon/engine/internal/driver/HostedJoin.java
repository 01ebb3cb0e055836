package dev.tenon.engine.internal.driver;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.Algorithm;
import dev.tenon.engine.JoinOperator;
import dev.tenon.engine.JoinStatistics;
import dev.tenon.engine.internal.bind.Binder;
import dev.tenon.engine.internal.bind.JoinSpec;
import dev.tenon.engine.internal.bind.ResultSpec;
import dev.tenon.engine.internal.expr.BySide;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.HostCondition;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.join.spilling.RevocableHashJoin;
import dev.tenon.engine.internal.operator.output.PulledOutput;
import dev.tenon.engine.internal.plan.JoinNode;
import dev.tenon.engine.internal.plan.Planner;
import dev.tenon.engine.internal.plan.ProjectNode;
import dev.tenon.engine.internal.plan.ScanNode;
import dev.tenon.engine.internal.scheduler.Job;
import dev.tenon.memory.Batch;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.MemoryPool;
import dev.tenon.memory.Schema;
import dev.tenon.memory.Table;
import dev.tenon.memory.internal.offheap.MemoryBudget;
import dev.tenon.memory.internal.offheap.PoolGrantor;
import dev.tenon.memory.internal.table.PushedSource;
import dev.tenon.spill.internal.SpillSpace;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A {@link JoinOperator}: a job of one worker, whose steps the host's calls run, between sources that it fills and a batch that it empties. */
public final class HostedJoin implements JoinOperator {
    /** Steps in one call. Each handles a batch at most. */
    private static final int STEPS = 16;

    /** A host's condition, and the columns that it is shown. */
    public record Test(Condition condition, List<String> columns) {}

    public record Resources(
            @Nullable MemoryPool pool, long limit, @Nullable Path spillFolder) {}

    private final PushedSource build;
    private final PushedSource probe;
    private final Schema schema;
    private final MemoryBudget budget;
    private final QueryExecution execution;
    private final Job job;
    private final RevocableHashJoin algorithm = new RevocableHashJoin();
    private final PulledOutput output;

    /** Held while steps run. Nobody waits for it. */
    private final ReentrantLock stepping = new ReentrantLock();

    private volatile boolean closed;

    private HostedJoin(
            PushedSource build, PushedSource probe, Schema schema, MemoryBudget budget, QueryExecution execution) {
        this.build = build;
        this.probe = probe;
        this.schema = schema;
        this.budget = budget;
        this.execution = execution;
        this.job = execution.job();
        this.output = new PulledOutput(execution.task(), schema);
    }

    /** {@code describe} completes the description of a join of the two inputs. */
    public static JoinOperator open(
            Engine engine,
            BySide<Schema> schemas,
            UnaryOperator<JoinSpec> describe,
            List<Test> tests,
            Resources resources) {
        BySide<PushedSource> sources = BySide.of(side -> new PushedSource("the " + side + " input", schemas.get(side)));
        JoinSpec described = describe.apply(JoinSpec.of(new ScanNode(sources.left()), new ScanNode(sources.right())));
        if (described.match().keys().isEmpty()) {
            throw new InvalidJoinException("an operator needs a key; name one with on");
        }
        JoinSpec spec = described.withOptions(described.options().withAlgorithm(Algorithm.SHARED_TABLE));
        ProjectNode plan = plan(spec, tests);
        MemoryBudget budget = resources.pool == null
                ? new MemoryBudget(Math.min(resources.limit, engine.budget().limit()), engine.budget())
                : new MemoryBudget(resources.limit, new PoolGrantor(resources.pool));
        SpillSpace space = resources.spillFolder == null
                ? engine.spillSpace()
                : engine.spillSpace().in(resources.spillFolder);
        Side side = requireNonNull(spec.options().buildSide());
        HostedJoin operator = new HostedJoin(
                sources.get(side),
                sources.get(side.other()),
                plan.schema(),
                budget,
                engine.admitNow(Planner.ofScans().plan(plan), budget, space));
        // The job must not refer to the operator, or one that is dropped could never be collected.
        PulledOutput output = operator.output;
        LeakDetector.watch(operator, "join operator", operator.job);
        operator.execution.start(_ -> _ -> output, operator.algorithm::start);
        operator.job.rethrow();
        return operator;
    }

    private static ProjectNode plan(JoinSpec spec, List<Test> tests) {
        ProjectNode selection = new Binder(spec).selection();
        JoinNode join = (JoinNode) selection.input();
        List<Expr> conditions = new ArrayList<>(join.conditions());
        for (Test test : tests) {
            // A condition sees pairs, as an inner join would give them.
            ProjectNode shown = new Binder(spec.withMatch(spec.match().asInner())
                            .withResult(ResultSpec.ALL.withSelected(test.columns)))
                    .selection();

            conditions.add(new Expr.Foreign(shown.values(), new HostCondition(test.condition, shown.schema())));
        }
        return new ProjectNode(
                join.with(join.left(), join.right(), conditions), selection.values(), selection.schema());
    }

    @Override
    public Schema schema() {
        return schema;
    }

    @Override
    public State advance() {
        requireOpen();
        if (stepping.isHeldByCurrentThread()) {
            throw new IllegalStateException("an operator cannot be advanced from its own condition or memory pool");
        }
        if (!stepping.tryLock()) {
            return State.WORKING;
        }
        try {
            output.expire();
            boolean worked = true;
            for (int steps = 0; worked && output.ready() && steps < STEPS; steps++) {
                worked = job.step(0);
            }
            boolean pulled = !output.ready() && job.runIfAlive(output::pull);
            job.rethrow();
            if (pulled || job.hasCompleted()) {
                return pulled ? State.HAS_OUTPUT : State.FINISHED;
            }
            return worked
                    ? State.WORKING
                    : build.needsInput() ? State.NEEDS_BUILD : probe.needsInput() ? State.NEEDS_PROBE : State.WORKING;
        } finally {
            stepping.unlock();
        }
    }

    @Override
    public void addBuild(Table batch) {
        requireOpen();
        build.push(requireNonNull(batch, "batch"));
    }

    @Override
    public void finishBuild() {
        requireOpen();
        build.end();
    }

    @Override
    public void addProbe(Table batch) {
        requireProbing();
        probe.push(requireNonNull(batch, "batch"));
    }

    @Override
    public void finishProbe() {
        requireProbing();
        probe.end();
    }

    @Override
    public Batch output() {
        requireOpen();
        return output.batch();
    }

    @Override
    public long releaseMemory() {
        algorithm.revoke();
        if (stepping.isHeldByCurrentThread() || !stepping.tryLock()) {
            return 0;
        }
        try {
            long before = budget.used();
            // A failure is the next advance's to throw.
            while (algorithm.isReleasing() && job.step(0)) {}
            return Math.max(0, before - budget.used());
        } finally {
            stepping.unlock();
        }
    }

    @Override
    public JoinStatistics statistics() {
        return execution.statistics().orElseThrow();
    }

    @Override
    public void close() {
        closed = true;
        job.cancel();
    }

    private void requireProbing() {
        requireOpen();
        if (!build.hasEnded()) {
            throw new IllegalStateException("the build side comes first; call finishBuild");
        }
    }

    private void requireOpen() {
        if (closed) {
            throw new IllegalStateException("the operator is closed");
        }
    }
}
