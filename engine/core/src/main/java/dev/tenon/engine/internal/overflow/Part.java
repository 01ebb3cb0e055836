package dev.tenon.engine.internal.overflow;

import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.join.Feed;
import dev.tenon.engine.internal.join.Scope;
import dev.tenon.engine.internal.plan.Volume;
import dev.tenon.hashing.TableKind;
import org.agrona.CloseHelper;

/** Some of one side's rows that can be read again and again: a spilled bucket, or a fragment of a table. */
public interface Part extends AutoCloseable {
    Volume volume();

    /** Starts a reading. Closing the feed leaves the part as it is. */
    Feed open(Scope scope);

    /** Starts the last reading. Closing the feed frees the part. */
    default Feed consume(Scope scope) {
        Feed feed = open(scope);
        return Feed.of(scope.run().perWorker(feed::reader), feed::hasHashed, () -> CloseHelper.closeAll(feed, this));
    }

    @Override
    void close();

    /**
     * Rows of both sides that can match only each other.
     *
     * @param splittable false if hashing has failed to make the pair smaller, so that it is mostly one key
     */
    record Pair(Part left, Part right, boolean splittable) {
        static Pair of(Side side, Part part, Part opposite, boolean splittable) {
            return new Pair(side.pick(part, opposite), side.pick(opposite, part), splittable);
        }

        Part of(Side side) {
            return side.pick(left, right);
        }

        long rows() {
            return left.volume().rows() + right.volume().rows();
        }

        /** Returns the side that takes less memory to build on. */
        Side smaller(TableKind table) {
            return left.volume().withTable(table) < right.volume().withTable(table) ? Side.LEFT : Side.RIGHT;
        }

        void close() {
            CloseHelper.closeAll(left, right);
        }
    }
}
