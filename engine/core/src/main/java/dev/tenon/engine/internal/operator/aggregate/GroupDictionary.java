package dev.tenon.engine.internal.operator.aggregate;

import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.ForeignFunction;
import dev.tenon.engine.internal.expr.Program;
import dev.tenon.engine.internal.expr.Type;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.offheap.ScratchBuffer;
import dev.tenon.memory.internal.vector.Chunk;
import dev.tenon.memory.internal.vector.Vector;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Numbers the groups on a join's build side, once for each of its rows. The joined rows then carry a number in place of their
 * keys, and find their group in an array, with no hashing. Where the group is the join key, that is the group-join.
 *
 * <p>It serves one run. Number 0 stands for keys that are all null, so a padded row has the right one. Thread-safe.
 */
public final class GroupDictionary implements ForeignFunction {
    private static final List<AggregateCall> NUMBER_AS_COUNT = List.of(AggregateCall.COUNT_ROWS);

    private final List<Expr> keys;
    private @Nullable Open open;

    private GroupDictionary(List<Expr> keys) {
        this.keys = keys;
    }

    /** Returns the number of the group with these keys, which all read one side. */
    public static Expr numberOf(List<Expr> keys) {
        return new Expr.Foreign(keys, new GroupDictionary(keys));
    }

    static boolean numbers(Expr key) {
        return key instanceof Expr.Foreign foreign && foreign.function() instanceof GroupDictionary;
    }

    static GroupDictionary of(Expr number) {
        return (GroupDictionary) ((Expr.Foreign) number).function();
    }

    synchronized void open(TaskContext task, long hashMask) {
        open = new Open(
                task, GroupKeys.of(keys, _ -> true, ThreadLocalRandom.current().nextLong(), hashMask));
    }

    List<Type> keyTypes() {
        return keys.stream().map(Expr::type).toList();
    }

    synchronized Reader reader(TaskContext task) {
        return new Reader(Objects.requireNonNull(open), task);
    }

    @Override
    public IntConsumer loop(Vector[] operands, Vector into, Program.Environment environment) {
        return count -> number(operands, count, into.values());
    }

    @Override
    public String describe(List<Expr> operands, Function<Expr, String> spelling) {
        return "the number of the group of " + operands.stream().map(spelling).collect(Collectors.joining(", "));
    }

    @Override
    public Type type() {
        return Type.INTEGER;
    }

    @Override
    public boolean belongsInScan() {
        return true;
    }

    /** A sample that is drawn for a plan alone needs no numbers. */
    private synchronized void number(Vector[] vectors, int count, long[] numbers) {
        if (open != null) {
            open.number(vectors, count, numbers);
        }
    }

    /** Reads the keys that numbers stand for, for one worker. */
    final class Reader {
        private final Open dictionary;
        private final GroupLookup lookup;

        private Reader(Open dictionary, TaskContext task) {
            this.dictionary = dictionary;
            this.lookup = new GroupLookup(dictionary.keys, task);
        }

        void readKeys(long[] numbers, int count, Vector[] into) {
            synchronized (GroupDictionary.this) {
                for (int i = 0; i < count; i++) {
                    lookup.groups[i] = Raw.getLong(dictionary.groupsByNumber + numbers[i] * Long.BYTES);
                }
            }
            lookup.readKeys(lookup.groups, count, into);
        }
    }

    /** A group's record holds its number plus one. */
    private static final class Open {
        final GroupKeys keys;
        long groupsByNumber;

        private final GroupTable table;
        private final GroupLookup lookup;
        private final ScratchBuffer list;
        private long size;

        Open(TaskContext task, GroupKeys keys) {
            this.keys = keys;
            this.table = new GroupTable(task.memory(), Grouping.of(List.of(), NUMBER_AS_COUNT), false, 0);
            this.lookup = new GroupLookup(keys, task);
            this.list = new ScratchBuffer(task.memory(), GroupTable.CONSUMER);
            Vector[] nulls = Chunk.allocate(keys.layout().shapes(), 1, task.memory()).vectors;
            Stream.of(nulls).forEach(vector -> vector.fillWithNulls(1));
            number(nulls, 1, new long[1]);
        }

        void number(Vector[] vectors, int count, long[] numbers) {
            lookup.find(table, vectors, lookup.encode(vectors, count), count, _ -> true);
            groupsByNumber = list.extend(table.size() * Long.BYTES, size * Long.BYTES);
            for (int row = 0; row < count; row++) {
                long record = table.record(lookup.groups[row], 0);
                if (Raw.getLong(record) == 0) {
                    Raw.putLong(groupsByNumber + size * Long.BYTES, lookup.groups[row]);
                    Raw.putLong(record, ++size);
                }
                numbers[row] = Raw.getLong(record) - 1;
            }
        }
    }
}
