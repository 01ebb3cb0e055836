package dev.tenon.perf.internal.papers;

import dev.tenon.memory.Table;
import dev.tenon.perf.internal.data.Morsel;
import dev.tenon.perf.internal.measure.Answer;
import dev.tenon.perf.internal.measure.Checksum;
import java.util.Arrays;

/** The keys of joinABprime, uniform or normal: first that of the inner relation, Bprime, then that of the outer, A. */
enum Skew {
    UU("unique1", "unique1"),
    NU("normal", "unique1"),
    UN("unique1", "normal");

    private static final int ABSENT = -1;

    final String innerKey;
    final String outerKey;

    Skew(String innerKey, String outerKey) {
        this.innerKey = Wisconsin.B + innerKey;
        this.outerKey = Wisconsin.A + outerKey;
    }

    /** Returns the checksum of all columns of the join. One side's keys are unique and small, so an array finds them. */
    Answer expected(Table outer, Table inner) {
        boolean fromOuter = this == UN;
        Table scanned = fromOuter ? outer : inner;
        int key = column(scanned, fromOuter ? outerKey : innerKey);
        int[] rowOfKey =
                fromOuter ? index(inner, innerKey, outer.rowCount()) : index(outer, outerKey, outer.rowCount());
        return Morsel.cover(scanned.rowCount())
                .map(morsel -> {
                    long count = 0;
                    long sum = 0;
                    for (long row = morsel.from(); row < morsel.to(); row++) {
                        long match = rowOfKey[(int) scanned.getLong(key, row)];
                        if (match != ABSENT) {
                            long hash = Checksum.add(Checksum.START, outer, fromOuter ? row : match, 0);
                            sum += Checksum.add(hash, inner, fromOuter ? match : row, 0);
                            count++;
                        }
                    }
                    return new Answer(count, sum);
                })
                .reduce(Answer.EMPTY, Answer::plus);
    }

    private static int[] index(Table table, String name, long keys) {
        int[] rowOfKey = new int[Math.toIntExact(keys)];
        Arrays.fill(rowOfKey, ABSENT);
        int key = column(table, name);
        for (long row = 0; row < table.rowCount(); row++) {
            rowOfKey[(int) table.getLong(key, row)] = (int) row;
        }
        return rowOfKey;
    }

    private static int column(Table table, String name) {
        return table.schema().fields().stream()
                .map(field -> field.name())
                .toList()
                .indexOf(name);
    }
}
