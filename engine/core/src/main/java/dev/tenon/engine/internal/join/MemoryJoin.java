package dev.tenon.engine.internal.join;

import dev.tenon.engine.internal.overflow.BucketJoin;
import dev.tenon.engine.internal.plan.Method;
import dev.tenon.engine.internal.plan.Volume;
import dev.tenon.engine.internal.rows.Partitions;
import dev.tenon.engine.internal.run.Phase;
import java.util.function.Supplier;

/** Joins in memory by a given method. If the build side turns out not to fit, it hands what it has read to the Hybrid join. */
public final class MemoryJoin {
    private MemoryJoin() {}

    public static Phase start(Scope scope, Sides sides, Method method, Supplier<Phase> then) {
        Partitioning partitioning = new Partitioning(
                scope.run(),
                sides.build(),
                scope.query().layout(sides.buildSide(), true),
                "build",
                stored -> scope.room().holds(method.roomFor(stored, scope.plan().table())));
        return partitioning.partition(method, scope.query().seed(), rows -> {
            if (partitioning.stoppedEarly()
                    || (!method.passBits().isEmpty() && !PartitionedJoin.fits(scope, rows, method))) {
                return overflow(scope, sides, rows, then);
            }
            sides.build().close();
            BuildSide build =
                    BuildSide.of(scope.query(), sides.buildSide(), sides.build().hasHashed());
            return method.passBits().isEmpty()
                    ? SharedTableJoin.join(scope, build, rows, sides.probe(), then)
                    : PartitionedJoin.start(scope, method, build, rows, sides, then);
        });
    }

    private static Phase overflow(Scope scope, Sides sides, Partitions rows, Supplier<Phase> then) {
        scope.execution().noteOverflow();
        Feed all =
                PageFeed.of(scope.run(), rows, rows.count(), false, rows::close).followedBy(sides.build(), scope.run());
        Volume stored = Partitioning.volumeOf(rows);
        // An estimate that has been passed says nothing of how much more will come.
        Volume expected = sides.expected().rows() > stored.rows() ? sides.expected() : Volume.UNKNOWN;
        Sides again = new Sides(sides.buildSide(), all, sides.probe(), expected, sides.level());
        return BucketJoin.start(scope, again, BucketJoin.Policy.HYBRID, stored.bytes(), then);
    }
}
