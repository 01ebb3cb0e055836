package dev.tenon.perf.internal.papers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tenon.memory.DataType;
import dev.tenon.memory.Field;
import dev.tenon.memory.Table;
import java.lang.foreign.Arena;
import java.util.Collections;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** At the paper's own size, so that its figures apply. */
class WisconsinTest {
    private static final int ROWS = 100_000;
    private static final int NORMAL = 10;
    private static final Wisconsin DATA = new Wisconsin(ROWS);
    private static final Table A = DATA.a(Arena.ofAuto());
    private static final Table B_PRIME = DATA.bPrime(1, Arena.ofAuto());

    @Test
    void aRowHasThirteenIntegersAndThreeStringsOf52Bytes() {
        List<DataType> types = A.schema().fields().stream().map(Field::type).toList();
        assertThat(types.subList(0, 13)).containsOnly(DataType.INT32);
        assertThat(types.subList(13, types.size())).isEqualTo(Collections.nCopies(3, DataType.STRING));
        assertThat(A.getString(14, 27)).isEqualTo("AAAAABB" + "x".repeat(45));
        assertThat(A.getString(15, ROWS - 1)).isEqualTo("VVVV" + "x".repeat(48));
    }

    @Test
    void unique1IsAShuffleOfUnique2() {
        assertThat(values(A, 0).sorted().toArray())
                .isEqualTo(values(A, 1).toArray())
                .isNotEqualTo(values(A, 0).toArray());
    }

    @Test
    void bPrimeIsATenthOfTheRowsOfA() {
        assertThat(values(B_PRIME, 0).distinct().count()).isEqualTo(ROWS / 10);
        assertThat(values(B_PRIME, 0).average().orElseThrow()).isCloseTo(ROWS / 2.0, within(1_000.0));
        for (int column = 0; column < A.schema().size(); column++) {
            assertThat(B_PRIME.get(column, 7)).isEqualTo(A.get(column, B_PRIME.getLong(1, 7)));
        }
    }

    @Test
    void theNormalColumnIsAsSkewedAsThePapers() {
        assertThat(values(A, NORMAL).average().orElseThrow()).isCloseTo(50_000, within(10.0));
        assertThat(values(A, NORMAL)
                        .filter(key -> key >= 50_000 && key <= 50_243)
                        .count())
                .isBetween(12_200L, 13_200L);
    }

    @Test
    void everySkewGivesAboutAsManyRowsAsBPrimeHas() {
        assertThat(Skew.UU.expected(A, B_PRIME).count()).isEqualTo(10_000);
        assertThat(Skew.NU.expected(A, B_PRIME).count()).isEqualTo(10_000);
        assertThat(Skew.UN.expected(A, B_PRIME).count()).isBetween(8_000L, 12_000L);
    }

    @Test
    void limitsShrinkWithTheRatio() {
        Wisconsin data = new Wisconsin(4 * ROWS);
        try (Arena arena = Arena.ofShared()) {
            List<Long> limits =
                    List.copyOf(MemoryRatios.limits(data, data.a(arena), 2).values());
            assertThat(limits.getFirst()).isGreaterThan(limits.get(1)).isGreaterThan(40_000L * 208);
        }
    }

    private static LongStream values(Table table, int column) {
        return LongStream.range(0, table.rowCount()).map(row -> table.getLong(column, row));
    }
}
