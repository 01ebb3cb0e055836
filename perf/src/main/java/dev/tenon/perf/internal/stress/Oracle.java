package dev.tenon.perf.internal.stress;

import dev.tenon.engine.JoinType;
import dev.tenon.perf.internal.data.Mixing;
import dev.tenon.perf.internal.measure.Answer;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.stream.IntStream;
import org.agrona.collections.IntArrayList;

/** Joins by loops over lists of equal ids, and digests the pairs of row numbers in any order. */
final class Oracle {
    static final long NONE = -1;

    private Oracle() {}

    static long digest(long leftRow, long rightRow) {
        return Mixing.mix(Mixing.mix(leftRow + 2) + rightRow);
    }

    static Answer join(Keys left, Keys right, JoinType type, boolean nullsEqual, Pairing pairing) {
        Map<Long, IntArrayList> rowsOfId = new HashMap<>();
        for (int row = 0; row < right.ids.length; row++) {
            if (right.ids[row] >= 0 || nullsEqual) {
                rowsOfId.computeIfAbsent(right.ids[row], _ -> new IntArrayList())
                        .addInt(row);
            }
        }
        LongSummaryStatistics digests = new LongSummaryStatistics();
        BitSet matchedRights = new BitSet();
        for (int row = 0; row < left.ids.length; row++) {
            boolean matched = false;
            IntArrayList others = rowsOfId.get(left.ids[row]);
            for (int other : pairing.matches(
                            row, others == null ? IntStream.empty() : others.intStream(), right.ids.length)
                    .toArray()) {
                matched = true;
                matchedRights.set(other);
                if (type != JoinType.SEMI && type != JoinType.ANTI) {
                    digests.accept(digest(row, other));
                }
            }
            if (matched
                    ? type == JoinType.SEMI
                    : type == JoinType.ANTI || type == JoinType.LEFT || type == JoinType.FULL) {
                digests.accept(digest(row, NONE));
            }
        }
        if (type == JoinType.RIGHT || type == JoinType.FULL) {
            IntStream.range(0, right.ids.length)
                    .filter(row -> !matchedRights.get(row))
                    .forEach(row -> digests.accept(digest(NONE, row)));
        }
        return new Answer(digests.getCount(), digests.getSum());
    }
}
