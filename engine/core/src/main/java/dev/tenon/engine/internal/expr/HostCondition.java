package dev.tenon.engine.internal.expr;

import dev.tenon.engine.JoinOperator;
import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.table.HeapBatch;
import dev.tenon.memory.internal.vector.Chunk;
import dev.tenon.memory.internal.vector.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntConsumer;

/** A condition that a host evaluates by its own rules. It is shown the first operands, as a batch with this schema. */
public record HostCondition(JoinOperator.Condition condition, Schema schema) implements ForeignFunction {
    private static final long BATCH_BYTES = 64 << 10;

    @Override
    public IntConsumer loop(Vector[] operands, Vector into, Program.Environment environment) {
        Chunk pairs = new Chunk(Arrays.copyOf(operands, schema.size()), environment.capacity());
        HeapBatch batch = new HeapBatch(schema, environment.capacity(), BATCH_BYTES, environment.memory());
        long[] flags = into.values();
        return count -> {
            pairs.size = count;
            for (int from = 0; from < count; ) {
                int rows = batch.fill(pairs, from);
                for (int row = 0; row < rows; row++) {
                    flags[from++] = condition.holds(batch, row) ? 1 : 0;
                }
            }
            batch.expire();
        };
    }

    @Override
    public String describe(List<Expr> operands, Function<Expr, String> spelling) {
        return "the host's condition";
    }

    @Override
    public boolean canFail() {
        return true;
    }
}
