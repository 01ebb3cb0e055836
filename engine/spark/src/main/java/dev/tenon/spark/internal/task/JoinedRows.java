package dev.tenon.spark.internal.task;

import dev.tenon.engine.JoinOperator;
import dev.tenon.memory.Table;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.function.Consumer;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.util.TaskCompletionListener;

/** Hands a join's rows to Spark, and feeds and advances the join whenever they are used up. However the task ends, it is closed. */
final class JoinedRows implements Iterator<InternalRow> {
    private final TaskContext task = TaskContext.get();
    private final JoinOperator join;
    private final RowBatches build;
    private final RowBatches probe;
    private final RowMaker maker;
    private int size;
    private int next;
    private long joinNs;

    JoinedRows(JoinOperator join, RowBatches build, RowBatches probe, RowMaker maker, JoinMetrics metrics) {
        this.join = join;
        this.build = build;
        this.probe = probe;
        this.maker = maker;
        task.addTaskCompletionListener((TaskCompletionListener) _ -> {
            join.close();
            TaskEngine.report(task, join.statistics());
            metrics.add(join.statistics(), joinNs);
        });
    }

    @Override
    public boolean hasNext() {
        while (next == size) {
            task.killTaskIfInterrupted();
            long startNs = System.nanoTime();
            JoinOperator.State state = TaskEngine.unwrapping(join::advance);
            joinNs += System.nanoTime() - startNs;
            switch (state) {
                case NEEDS_BUILD -> feed(build, join::addBuild, join::finishBuild);
                case NEEDS_PROBE -> feed(probe, join::addProbe, join::finishProbe);
                case HAS_OUTPUT -> {
                    maker.load(join.output());
                    size = join.output().size();
                    next = 0;
                }
                case WORKING -> {}
                case FINISHED -> {
                    return false;
                }
            }
        }
        return true;
    }

    @Override
    public InternalRow next() {
        if (next == size && !hasNext()) {
            throw new NoSuchElementException();
        }
        return maker.make(next++);
    }

    private static void feed(RowBatches rows, Consumer<Table> add, Runnable finish) {
        Table batch = rows.next();
        if (batch == null) {
            finish.run();
        } else {
            add.accept(batch);
        }
    }
}
