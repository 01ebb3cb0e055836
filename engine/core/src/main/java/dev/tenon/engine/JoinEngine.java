package dev.tenon.engine;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.internal.bind.JoinSpec;
import dev.tenon.engine.internal.bind.QuerySpec;
import dev.tenon.engine.internal.context.Tuning;
import dev.tenon.engine.internal.driver.Engine;
import dev.tenon.engine.internal.plan.PlanNode;
import dev.tenon.engine.internal.plan.ScanNode;
import dev.tenon.memory.BatchSource;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.MachineProfile;
import dev.tenon.memory.MemoryPool;
import dev.tenon.memory.Schema;
import dev.tenon.memory.Source;
import dev.tenon.memory.SplitSource;
import dev.tenon.memory.Table;
import dev.tenon.memory.internal.platform.EngineThreads;
import dev.tenon.memory.internal.scan.Scannable;
import dev.tenon.memory.internal.table.SlicedTable;
import dev.tenon.memory.internal.table.SplitScannable;
import dev.tenon.memory.internal.table.StreamedSource;
import dev.tenon.memory.internal.text.Messages;
import dev.tenon.spill.internal.SpillSpace;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadFactory;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs joins. An engine owns worker threads and a memory limit, which its concurrent joins share. Thread-safe.
 *
 * {@snippet :
 * try (var engine = JoinEngine.builder().memoryLimit(4L << 30).build();
 *         var rows = engine.join(orders, customers).on("custkey").select("total", "name").open()) {
 *     while (rows.next()) {
 *         consume(rows.batch());
 *     }
 * }
 * }
 */
public final class JoinEngine implements AutoCloseable {
    private static final int MAX_NESTED_JOINS = 64;
    private static final int MAX_THREADS = 1024;
    private static final long MIN_MEMORY_BYTES = 8 << 20;

    private final Engine engine;

    private JoinEngine(Engine engine) {
        this.engine = engine;
    }

    public static Builder builder() {
        return new Builder();
    }

    /** Describes a join of two inputs. Nothing is read until a method of the {@link Join} runs it. */
    public Join join(Source left, Source right) {
        engine.requireOpen();
        return new Join(engine, JoinSpec.of(planOf(left), planOf(right)));
    }

    /**
     * Describes one SELECT over named tables. Nothing is read until a method of the {@link Query} runs it.
     *
     * @throws InvalidJoinException if the text does not parse
     */
    public Query sql(String text, Map<String, ? extends Source> tables) {
        engine.requireOpen();
        Map<String, Supplier<PlanNode>> plans = new HashMap<>();
        Map.copyOf(tables)
                .forEach((name, source) -> plans.put(
                        name,
                        () -> planOf(
                                source instanceof SlicedTable table ? table.named(Messages.printable(name)) : source)));
        return new Query(this, QuerySpec.of(requireNonNull(text, "text"), Map.copyOf(plans)));
    }

    /** Reads an input into an off-heap table, in the input's order if it has one. It counts against the limit until it is closed. */
    public Table load(Source source) {
        return source instanceof Query query && query.engine().equals(engine)
                ? query.toTable()
                : engine.tables().load(scannable(source));
    }

    /** Copies an input and builds its hash table on these columns. It counts against the limit until it is closed. */
    public PreparedTable prepare(Source source, String... keys) {
        return engine.tables().prepare(scannable(source), List.of(keys));
    }

    /** Copies an input into fragments by these keys. It counts against the limit until it is closed. */
    public DistributedTable distribute(Source source, Distribution distribution, String... keys) {
        return engine.tables()
                .distribute(
                        scannable(source), List.of(keys), distribution, distribution.splitTable(), distribution.seed());
    }

    /** Starts to describe a join that the caller feeds and drives on its own threads, from inputs with these columns. */
    public JoinOperator.Builder operator(Schema left, Schema right) {
        engine.requireOpen();
        return new JoinOperator.Builder(engine, left, right);
    }

    public int threads() {
        return engine.threads();
    }

    public long memoryLimit() {
        return engine.budget().limit();
    }

    /** Returns the bytes that open tables hold, and that running joins hold or have been promised. */
    public long memoryInUse() {
        return engine.budget().used();
    }

    /** Cancels the running joins, closes the tables that this engine made, and stops its threads. */
    @Override
    public void close() {
        engine.close();
    }

    static long checkedLimit(long bytes) {
        if (bytes < MIN_MEMORY_BYTES) {
            throw new IllegalArgumentException("a memory limit of " + Messages.bytes(bytes)
                    + " is too small; the minimum is " + Messages.bytes(MIN_MEMORY_BYTES));
        }
        return bytes;
    }

    Engine engine() {
        return engine;
    }

    private Scannable scannable(Source source) {
        return engine.sourceOf(planOf(source));
    }

    /** Another engine's plan keeps that engine's settings, so it is read like a table. */
    private PlanNode nested(PlanNode plan, Engine owner) {
        if (plan.joins() > MAX_NESTED_JOINS) {
            throw new InvalidJoinException(
                    "a pipeline is limited to " + MAX_NESTED_JOINS + " joins; store a result with toTable()");
        }
        return owner.equals(engine) ? plan : new ScanNode(owner.sourceOf(plan));
    }

    PlanNode planOf(Source source) {
        return switch (source) {
            case Scannable own -> new ScanNode(own);
            case Join join -> nested(join.plan(), join.engine());
            case Aggregation groups -> nested(groups.plan(), groups.engine());
            case Query query -> nested(query.plan(), query.engine());
            case SplitSource splits -> new ScanNode(new SplitScannable(splits));
            case BatchSource stream -> new ScanNode(new StreamedSource(stream));
            default ->
                throw new InvalidJoinException(
                        "a " + source.getClass().getName()
                                + " cannot be read; make a table with Table.builder(), or implement BatchSource or SplitSource");
        };
    }

    /** The settings of an engine. */
    public static final class Builder {
        private @Nullable MachineProfile machine;
        private int threads;
        private boolean pinned;
        private long memoryLimit;
        private @Nullable MemoryPool memoryPool;
        private @Nullable ThreadFactory threadFactory;
        private @Nullable Path spillFolder;
        private long spillLimit = Long.MAX_VALUE;
        private Tuning tuning = Tuning.DEFAULT;

        private Builder() {}

        /** Sets how many threads work on a join, its caller's among them: 1 to 1,024. The default is one a core. */
        public Builder threads(int threads) {
            if (threads < 1 || threads > MAX_THREADS) {
                throw new IllegalArgumentException("threads must be 1 to " + MAX_THREADS + ", not " + threads);
            }
            this.threads = threads;
            return this;
        }

        /** Sets whether each of the engine's threads stays on a CPU of its own, on Linux. A caller's thread is never bound. */
        public Builder pinThreads(boolean pinned) {
            this.pinned = pinned;
            return this;
        }

        /**
         * Makes all of the engine's threads: its workers, and a few that mostly sleep. The engine starts and ends them, and gets by
         * with fewer where the factory returns null. By default they are daemons that inherit nothing from the thread that needed them.
         */
        public Builder threadFactory(ThreadFactory factory) {
            this.threadFactory = requireNonNull(factory, "factory");
            return this;
        }

        /** Charges all memory to the program's own pool, besides the limit. The engine then keeps no freed pages that it has not paid for. */
        public Builder memoryPool(MemoryPool pool) {
            this.memoryPool = requireNonNull(pool, "pool");
            return this;
        }

        /** Limits the memory of all joins and tables together. The default is 70% of the machine's or its cgroup's. */
        public Builder memoryLimit(long bytes) {
            this.memoryLimit = checkedLimit(bytes);
            return this;
        }

        /** Sets where joins spill. The default is the system's temporary folder, or {@code /var/tmp} if that is in memory. */
        public Builder spillFolder(Path folder) {
            this.spillFolder = requireNonNull(folder, "folder");
            return this;
        }

        /** Limits the disk space of all joins together. A join that needs more fails. By default the disk is the limit. */
        public Builder spillLimit(long bytes) {
            if (bytes < 0) {
                throw new IllegalArgumentException("a spill limit cannot be negative: " + bytes);
            }
            this.spillLimit = bytes;
            return this;
        }

        /** Replaces {@link MachineProfile#detect}, by a calibrated or an overridden profile. */
        public Builder machine(MachineProfile machine) {
            this.machine = requireNonNull(machine, "machine");
            return this;
        }

        Builder tuning(Tuning tuning) {
            this.tuning = tuning;
            return this;
        }

        public JoinEngine build() {
            MachineProfile profile = machine != null ? machine : MachineProfile.detect();
            EngineThreads engineThreads = new EngineThreads(threadFactory);
            Engine engine = new Engine(
                    threads > 0 ? threads : Math.min(profile.cores(), MAX_THREADS),
                    engineThreads,
                    memoryLimit > 0 ? memoryLimit : Math.max(profile.memoryBytes() / 10 * 7, MIN_MEMORY_BYTES),
                    memoryPool,
                    new SpillSpace(spillFolder, spillLimit, tuning.disk(), engineThreads),
                    profile,
                    tuning);
            if (pinned) {
                engine.pinThreads();
            }
            return new JoinEngine(engine);
        }
    }
}
