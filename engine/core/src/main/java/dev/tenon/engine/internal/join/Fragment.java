package dev.tenon.engine.internal.join;

import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.overflow.Part;
import dev.tenon.engine.internal.plan.Plan;
import dev.tenon.engine.internal.plan.Volume;
import java.util.List;
import java.util.stream.IntStream;

/** One fragment of a distributed input. Its rows are where they belong already, so it serves as a bucket as it is. */
record Fragment(Side side, DistributedSource table, int index, Volume volume) implements Part {
    static List<Pair> pairs(Plan plan) {
        return IntStream.range(0, table(plan, Side.LEFT).fragments().size())
                .mapToObj(index -> new Pair(of(plan, Side.LEFT, index), of(plan, Side.RIGHT, index), true))
                .toList();
    }

    private static Fragment of(Plan plan, Side side, int index) {
        DistributedSource table = table(plan, side);
        long rows = table.fragments().get(index).rowCount();
        Volume whole = plan.volume(side);
        return new Fragment(side, table, index, new Volume(rows, rows == 0 ? 0 : whole.bytes() / whole.rows() * rows));
    }

    private static DistributedSource table(Plan plan, Side side) {
        return (DistributedSource) plan.query().input(side).source();
    }

    @Override
    public Feed open(Scope scope) {
        return scope.feed(side, request -> table.open(index, request));
    }

    @Override
    public void close() {}
}
