package dev.tenon.engine.internal.context;

import dev.tenon.engine.internal.expr.ColumnCurrencies;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Program;
import dev.tenon.engine.internal.rows.KeyedRows;
import dev.tenon.engine.internal.rows.PageReader;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.engine.internal.scheduler.Job;
import dev.tenon.engine.internal.scheduler.PerWorker;
import dev.tenon.hashing.internal.ProbeState;
import dev.tenon.memory.MachineProfile;
import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.platform.EngineThreads;
import dev.tenon.memory.internal.scan.ScanFilter;
import dev.tenon.memory.internal.scan.ScanRequest;
import dev.tenon.memory.internal.vector.Chunk;
import dev.tenon.memory.internal.vector.PhysicalType;
import dev.tenon.memory.internal.vector.Vector;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;

/** What every part of a running job needs. The job closes the memory context last. */
public record TaskContext(
        Job job,
        MemoryContext memory,
        Metrics metrics,
        MemoryPlan memoryPlan,
        MachineProfile machine,
        ColumnCurrencies currencies) {
    /** Makes one for a little work on the calling thread, in a job that never starts. */
    public static TaskContext onCaller(
            MemoryContext memory, MemoryPlan memoryPlan, MachineProfile machine, EngineThreads threads) {
        return of(memory, memoryPlan, machine, () -> {}, threads, new Metrics());
    }

    public static TaskContext of(
            MemoryContext memory,
            MemoryPlan memoryPlan,
            MachineProfile machine,
            Runnable wake,
            EngineThreads threads,
            Metrics metrics) {
        Job job = new Job(memoryPlan.workers(), wake, threads);
        return new TaskContext(job, job.own(memory), metrics, memoryPlan, machine, new ColumnCurrencies());
    }

    /** Returns a copy with a child {@link MemoryContext}, which can be freed before the job ends. */
    public TaskContext child(MemoryPlan own) {
        return new TaskContext(job, memory.child(), metrics, own, machine, currencies);
    }

    public <T> PerWorker<T> perWorker(IntFunction<T> factory) {
        return new PerWorker<>(memoryPlan.workers(), factory);
    }

    public ScanRequest scanRequest(List<Integer> columns, boolean live) {
        return scanRequest(columns, new ScanFilter(), live);
    }

    public ScanRequest scanRequest(List<Integer> columns, ScanFilter filter, boolean live) {
        return new ScanRequest(
                columns,
                memoryPlan.workers(),
                memoryPlan.chunkRows(),
                memoryPlan.bufferBytes(),
                memoryPlan.joinBytes(),
                live,
                memory,
                job::wake,
                metrics::warn,
                job.interruption(),
                filter,
                bytes -> metrics.add(Counter.PARQUET_BYTES_READ, bytes),
                job.threads(),
                false);
    }

    public Chunk chunk(List<PhysicalType> shapes) {
        return Chunk.allocate(shapes, memoryPlan.chunkRows(), memory);
    }

    /** Returns a chunk with a vector for each value, and registers the vectors as inputs of the compiled expressions. */
    public Chunk chunk(List<Expr> values, Map<Expr, Vector> inputs) {
        Chunk chunk =
                chunk(values.stream().map(value -> value.type().physicalType()).toList());
        for (int column = 0; column < values.size(); column++) {
            inputs.put(values.get(column), chunk.vectors[column]);
        }
        return chunk;
    }

    /** Returns an array with an element for each row of a batch. */
    public long[] longs() {
        return chunk(List.of(PhysicalType.WORD)).vectors[0].values();
    }

    public ProbeState probeState() {
        memory.reserve((long) ProbeState.BYTES_PER_ROW * memoryPlan.chunkRows(), "the rows in flight");
        return new ProbeState(memoryPlan.chunkRows());
    }

    public KeyedRows keyedRows(RowLayout layout) {
        return new KeyedRows(chunk(layout.shapes()), longs());
    }

    public PageReader reader(RowLayout layout) {
        return new PageReader(layout, memoryPlan.bufferBytes());
    }

    public Program.Environment environment(Map<Expr, Vector> inputs, IntFunction<String> locator) {
        return new Program.Environment(inputs, memoryPlan.chunkRows(), memory, locator, metrics::warn, currencies);
    }
}
