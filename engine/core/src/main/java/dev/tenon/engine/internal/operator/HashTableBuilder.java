package dev.tenon.engine.internal.operator;

import dev.tenon.engine.internal.context.Counter;
import dev.tenon.engine.internal.context.Metrics;
import dev.tenon.engine.internal.context.Seeds;
import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.rows.PageReader;
import dev.tenon.engine.internal.scheduler.Phase;
import dev.tenon.hashing.internal.JoinHashTable;
import dev.tenon.hashing.internal.ProbeState;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.scan.Step;
import java.util.function.IntFunction;
import java.util.function.Supplier;

/**
 * Fills a hash table: it clears it piece by piece, inserts all entries, and starts again if a duplicate key or an overflow
 * makes the attempt fail. An instance is one worker's working space; several may fill one shared table.
 */
public final class HashTableBuilder {
    /** One worker's share of what goes into a table, for one attempt. */
    public interface Entries {
        int END = -1;

        /** Fills the arrays with the next words and their values, and returns how many, or {@link #END}. */
        int next(long[] words, long[] values);

        /** Returns these entries with the word at an offset of each row in place of its address, unless the offset is 0. */
        default Entries withValuesAt(int offset) {
            return (words, values) -> {
                int count = next(words, values);
                for (int i = 0; offset != 0 && i < count; i++) {
                    values[i] = Raw.getLong(values[i] + offset);
                }
                return count;
            };
        }

        /** Returns the entries of the pages that a reader has been started on. */
        static Entries of(PageReader pages) {
            return (words, values) -> {
                int count = pages.readEntries(words, values);
                return count > 0 ? count : END;
            };
        }
    }

    private final Metrics metrics;
    private final long[] words;
    private final long[] values;
    private final ProbeState state;

    public HashTableBuilder(TaskContext task) {
        this.metrics = task.metrics();
        this.words = task.longs();
        this.values = task.longs();
        this.state = task.probeState();
    }

    /** Makes a table of the plan's kind, which is freed with the task's memory. */
    public static JoinHashTable createTable(TaskContext task, PhysicalJoin plan, boolean shared) {
        return createTable(task, plan, shared, 2 * task.machine().l2Bytes());
    }

    /** A table of more than {@code cacheBytes} loads a batch's buckets ahead. */
    public static JoinHashTable createTable(TaskContext task, PhysicalJoin plan, boolean shared, long cacheBytes) {
        return JoinHashTable.create(
                plan.table(),
                new JoinHashTable.Setup(
                        task.memory(), shared, Seeds.TABLE.of(plan.join().seed()), cacheBytes));
    }

    /** Returns the phases in which all workers fill an allocated table. {@code attempts} gives each attempt's inserting tasks. */
    public static Phase build(
            JoinHashTable table, Metrics metrics, Supplier<IntFunction<Phase.Task>> attempts, Supplier<Phase> then) {
        return attempt(table, attempts, () -> {
            boolean good = table.seal();
            metrics.add(good ? Counter.TABLES_BUILT : Counter.TABLES_REBUILT, 1);
            if (good) {
                return then.get();
            }
            table.reallocate();
            return build(table, metrics, attempts, then);
        });
    }

    /** Returns the phases in which this worker alone fills an allocated table. */
    public Phase build(JoinHashTable table, Supplier<Entries> entries, Supplier<Phase> then) {
        return build(table, metrics, () -> _ -> inserting(table, entries.get()), then);
    }

    /** Returns a single attempt, for a caller that has to find memory for the next. It may leave the table failed. */
    public Phase attempt(JoinHashTable table, Entries entries) {
        return attempt(table, () -> _ -> inserting(table, entries), () -> Phase.END);
    }

    public Phase.Task inserting(JoinHashTable table, Entries entries) {
        return () -> {
            int count = table.hasFailed() ? Entries.END : entries.next(words, values);
            if (count > 0) {
                table.insert(words, values, count, state);
            }
            return count == Entries.END ? Step.DONE : Step.WORKED;
        };
    }

    /** As {@link #attempt(JoinHashTable, Entries)}, by all workers. */
    public static Phase attempt(JoinHashTable table, Supplier<IntFunction<Phase.Task>> attempts, Supplier<Phase> then) {
        return Phase.inPieces("clear table", table::clear, () -> new Phase("build table", attempts.get(), then));
    }
}
