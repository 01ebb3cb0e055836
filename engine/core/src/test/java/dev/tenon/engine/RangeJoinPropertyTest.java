package dev.tenon.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.tenon.engine.internal.context.Tuning;
import dev.tenon.memory.Table;
import dev.tenon.spill.internal.Disk;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds every kind of join that a sorted index does to a nested loop, in memory and spilled. */
class RangeJoinPropertyTest {
    private static final long SEED = Long.getLong("tenon.seed", 0);
    private static final int CASES = Boolean.getBoolean("tenon.thorough") ? 400 : 20;
    private static final int MAX_ROWS = 120;

    @ParameterizedTest
    @MethodSource("dev.tenon.engine.OrderCase#all")
    void givesTheRowsOfANestedLoop(OrderCase order) {
        for (int draw = 0; draw < CASES; draw++) {
            SplittableRandom random = new SplittableRandom(Objects.hash(SEED, order.name(), draw));
            long operatorBytes = random.nextBoolean() ? Long.MAX_VALUE : random.nextLong(1500, 16_000);
            long hashMask = random.nextInt(4) == 0 ? 3 : -1;
            Tuning tuning = new Tuning(
                    1 << random.nextInt(2, 9),
                    hashMask,
                    0,
                    null,
                    0,
                    operatorBytes,
                    Long.MAX_VALUE,
                    () -> false,
                    Disk.REAL);

            try (JoinEngine engine =
                    Tables.engine().threads(random.nextInt(1, 5)).tuning(tuning).build()) {
                RandomRangeJoin drawn = new RandomRangeJoin(engine, order, MAX_ROWS, random);
                String description = "draw " + draw + ", " + operatorBytes + " bytes, " + drawn;
                assertThatCode(() -> check(drawn, random)).as(description).doesNotThrowAnyException();
                assertThat(engine.memoryInUse()).as(description).isZero();
            }
        }
    }

    private static void check(RandomRangeJoin drawn, SplittableRandom random) {
        List<String> expected = drawn.expected();
        Join join = drawn.join();
        if (drawn.keepsOrder && random.nextInt(4) == 0) {
            expected = expected.subList(0, random.nextInt(expected.size() + 1));
            join = join.limit(expected.size());
        }

        List<String> rows;
        if (random.nextBoolean()) {
            rows = Tables.rows(join);
        } else {
            try (Table table = join.toTable()) {
                rows = Tables.rows(table);
            }
        }
        assertThat(drawn.keepsOrder ? rows : Tables.sorted(rows))
                .isEqualTo(drawn.keepsOrder ? expected : Tables.sorted(expected));

        if (random.nextInt(5) == 0) {
            JoinSummary summary = join.summary();
            assertThat(Stream.of(summary.left(), summary.right())
                            .flatMap(side -> Stream.of(side.matched(), side.unmatched(), side.multiplied())))
                    .isEqualTo(drawn.expectedSummary());
        }
    }
}
