package dev.tenon.engine.internal.driver;

import dev.tenon.engine.Advice;
import dev.tenon.engine.Cursor;
import dev.tenon.engine.JoinPlan;
import dev.tenon.engine.PairSink;
import dev.tenon.engine.internal.advice.Warning;
import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.operator.RunControl;
import dev.tenon.engine.internal.operator.output.BatchOutput;
import dev.tenon.engine.internal.operator.output.PairOutput;
import dev.tenon.engine.internal.operator.output.QueuedCursor;
import dev.tenon.engine.internal.plan.KeyOrigins;
import dev.tenon.engine.internal.plan.ProjectNode;
import dev.tenon.engine.internal.plan.SortNode;
import dev.tenon.engine.internal.scheduler.Job;
import dev.tenon.memory.BatchSink;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.Sink;
import dev.tenon.memory.Table;
import dev.tenon.memory.internal.scan.Output;
import dev.tenon.memory.internal.scan.Writable;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Function;
import java.util.function.Supplier;

/** The ways to deliver a plan's rows, which joins, aggregations and queries share. */
public record PlanRunner(Engine engine, ProjectNode plan, RunControl control) {
    public JoinPlan explain() {
        return engine.explain(engine.planner().plan(engine.ordered(plan, control)));
    }

    /** Returns what samples of the keys give reason to warn of, join by join. */
    public List<Advice> advice() {
        return KeyOrigins.of(engine.ordered(plan, control)).stream()
                .flatMap(scans -> engine.advise(engine.planner().plan(ProjectNode.of(scans.join(), List.of()))).stream()
                        // Keys that repeat say nothing if the join has more.
                        .filter(advice -> scans.whole() || !advice.remedy().isEmpty())
                        .<Advice>map(advice -> new Warning(
                                "joining " + scans.join().left().name() + " (left) to "
                                        + scans.join().right().name() + " (right): " + advice.message(),
                                advice.remedy())))
                .distinct()
                .toList();
    }

    public long count() {
        LongAdder rows = new LongAdder();
        new PlanRunner(
                        engine,
                        ProjectNode.of(plan.input() instanceof SortNode sort ? sort.input() : plan.input(), List.of()),
                        control)
                .run(Delivery.STREAMED, _ -> _ -> chunk -> rows.add(chunk.size));
        return rows.sum();
    }

    public Cursor open() {
        QueryExecution execution = engine.admit(plan, control, Delivery.HELD);
        QueuedCursor cursor = new QueuedCursor(execution.task(), plan.schema(), engine.signal());
        Output output = cursor.output();
        Job job = execution.job();
        LeakDetector.watch(cursor, "cursor", job);
        execution.start(_ -> output);
        if (job.hasFailed()) {
            engine.finish(job);
        }

        return cursor;
    }

    public void forEach(Supplier<? extends BatchSink> sinks) {
        run(Delivery.STREAMED, task -> new BatchOutput(task, plan.schema(), sinks));
    }

    public void forEachPair(Supplier<? extends PairSink> sinks) {
        run(Delivery.STREAMED, _ -> new PairOutput(sinks));
    }

    public Table toTable() {

        return engine.tables().collect(plan.schema(), outputs -> run(Delivery.HELD, outputs));
    }

    public void writeTo(Sink sink) {
        if (!(sink instanceof Writable writable)) {
            throw new InvalidJoinException("writeTo takes a sink of one of Tenon's formats; give your own to forEach");
        }
        run(
                new Delivery(false, writable.wantedBytes()),
                task -> writable.open(plan.schema(), task.memoryPlan().writerBytes(), task.memory()));
    }

    private void run(Delivery delivery, Function<TaskContext, Output> outputs) {
        QueryExecution execution = engine.admit(plan, control, delivery);
        execution.start(outputs);
        engine.finish(execution.job());
    }
}
