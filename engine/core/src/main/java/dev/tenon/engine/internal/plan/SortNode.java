package dev.tenon.engine.internal.plan;

import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.operator.sort.Cutoff;
import dev.tenon.engine.internal.operator.sort.SortKey;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Orders the rows. Those with equal keys come in any order. The {@code cutoff} is that of a top-N in one run. */
public record SortNode(
        PlanNode input, List<SortKey> keys, @Nullable Cutoff cutoff) implements PlanNode {
    @Override
    public List<PlanNode> inputs() {
        return List.of(input);
    }

    @Override
    public PlanNode withInputs(List<PlanNode> inputs) {
        return new SortNode(inputs.getFirst(), keys, cutoff);
    }

    @Override
    public boolean mayBeNull(Expr value) {
        return input.mayBeNull(value);
    }

    /** Tells whether it restores the order of a join's inputs. */
    boolean isByPosition() {
        return keys.getFirst().value().equals(Expr.Input.position(Side.LEFT));
    }

    /** Returns the input itself if there are no keys. */
    public static PlanNode over(PlanNode input, List<SortKey> keys) {
        return keys.isEmpty() ? input : new SortNode(input, keys, null);
    }
}
