package dev.tenon.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.tenon.accelerator.internal.Accelerator;
import dev.tenon.engine.internal.context.Tuning;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.hashing.HashFunction;
import dev.tenon.hashing.TableKind;
import dev.tenon.memory.MachineProfile;
import dev.tenon.memory.Table;
import dev.tenon.memory.internal.platform.Simd;
import dev.tenon.spill.internal.Disk;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Every algorithm, table, join type and key type against nested loops. The build runs it twice: scalar with checked
 * memory and the accelerator, and SIMD with neither. {@code -Dtenon.seed=N} draws other cases. It takes a quarter of the combinations, or with {@code -Dtenon.thorough=true} all.
 */
class JoinPropertyTest {
    private static final long SEED = Long.getLong("tenon.seed", 1);
    private static final boolean THOROUGH = Boolean.getBoolean("tenon.thorough");
    private static final int MAX_ROWS = 400;

    static Stream<Arguments> everyAlgorithmTableAndType() {
        List<Arguments> all = new ArrayList<>();
        for (Algorithm algorithm : Algorithm.values()) {
            for (TableKind table : algorithm == Algorithm.AUTO
                    ? EnumSet.of(TableKind.AUTO)
                    : EnumSet.complementOf(EnumSet.of(TableKind.AUTO))) {
                Arrays.stream(JoinType.values()).forEach(type -> all.add(Arguments.of(algorithm, table, type)));
            }
        }
        return all.stream();
    }

    @Test
    void runsOnThePathThatTheBuildAskedFor() {
        assumeTrue(!Simd.describe().contains("CPU"), "this CPU has only the scalar path");
        assertThat(Simd.ENABLED).isEqualTo(Boolean.parseBoolean(System.getProperty("tenon.simd", "true")));
    }

    @ParameterizedTest
    @MethodSource("everyAlgorithmTableAndType")
    void givesTheRowsOfNestedLoops(Algorithm algorithm, TableKind table, JoinType type) {
        for (KeyCase keys : KeyCase.all()) {
            long seed = SEED * 31 + (algorithm + " " + table + " " + type + " " + keys).hashCode();
            if (!THOROUGH && new SplittableRandom(~seed).nextInt(4) > 0) {
                continue;
            }
            SplittableRandom random = new SplittableRandom(seed);
            RandomJoin drawn = new RandomJoin(keys, type, MAX_ROWS, random);
            try (JoinEngine engine = randomEngine(random)) {
                Join join = drawn.on(engine)
                        .algorithm(algorithm)
                        .table(table)
                        .hash(pick(random, HashFunction.values()))
                        .bitFilters(random.nextInt(4) > 0)
                        .cardinality(random.nextInt(4) > 0 ? drawn.cardinality() : Cardinality.MANY_TO_MANY)
                        .gamma(pick(random, 0.1, 1.0))
                        .stopConstraint(random.nextBoolean())
                        .seed(random.nextLong());
                join = random.nextBoolean() ? join : join.readRatio(randomRatio(random), randomRatio(random));
                check(drawn, join, engine, random, keys + ", seed " + SEED);
                assertThat(engine.memoryInUse()).isZero();
            }
        }
    }

    @ParameterizedTest
    @EnumSource(Algorithm.class)
    void givesThoseRowsFromDistributedInputsToo(Algorithm algorithm) {
        SplittableRandom random = new SplittableRandom(SEED + algorithm.name().hashCode());
        for (KeyCase keys : KeyCase.all()) {
            RandomJoin drawn = new RandomJoin(keys, pick(random, JoinType.values()), MAX_ROWS, random);
            try (JoinEngine engine = randomEngine(random);
                    JoinEngine owner = Tables.engine().build()) {
                assertThat(Tables.sorted(
                                Tables.rows(drawn.onFragments(engine, owner).algorithm(algorithm))))
                        .as(keys + ", seed " + SEED)
                        .isEqualTo(drawn.expectedRows());
            }
        }
    }

    @Test
    void givesThoseRowsFromATableOfWholeRowsToo() {
        SplittableRandom random = new SplittableRandom(SEED);
        long built = 0;
        try (JoinEngine engine =
                Tables.engine().machine(Tables.MACHINE.withTlbReachBytes(1024)).build()) {
            for (int round = 0; round < 5; round++) {
                for (KeyCase keys : KeyCase.all()) {
                    RandomJoin drawn = new RandomJoin(keys, pick(random, JoinType.values()), MAX_ROWS, random);
                    JoinMonitor monitor = new JoinMonitor();
                    assertThat(Tables.sorted(Tables.rows(drawn.on(engine)
                                    .algorithm(Algorithm.SHARED_TABLE)
                                    .monitor(monitor))))
                            .as(keys + ", seed " + SEED)
                            .isEqualTo(drawn.expectedRows());
                    built += monitor.statistics().orElseThrow().counters().get("row_tables_built");
                }
            }
        }
        assertThat(built > 0).isEqualTo(Accelerator.isAvailable());
    }

    private static ReadRatio randomRatio(SplittableRandom random) {
        return pick(random, new ReadRatio(1, 0), new ReadRatio(0, 1), new ReadRatio(3, 1), new ReadRatio(1, 4));
    }

    private static JoinEngine randomEngine(SplittableRandom random) {
        Tuning tuning = new Tuning(
                pick(random, 1, 3, 7, 61, 0),
                pick(random, -1L, -1L, 7L, 0L),
                0,
                pick(random, Side.LEFT, Side.RIGHT, null),
                pick(random, 0L, 0L, 4000L),
                // Most of the small bounds hold less than one side, and the least not even one key's rows.
                pick(random, Long.MAX_VALUE, Long.MAX_VALUE, 400_000L, 100_000L, 15_000L, 3000L),
                pick(random, Long.MAX_VALUE, Long.MAX_VALUE, 200L, 40L),
                () -> false,
                Disk.REAL);
        MachineProfile machine = Tables.MACHINE;
        return Tables.engine()
                .threads(pick(random, 1, 2, 2, 3, 3, 4, 7, 16, 64))
                .memoryLimit(1L << 30)
                .machine(
                        random.nextBoolean()
                                ? machine
                                : machine.withCacheBytes(1024, 1024, 2048).withMissCost(30))
                .tuning(tuning)
                .build();
    }

    private static void check(RandomJoin drawn, Join join, JoinEngine engine, SplittableRandom random, String name) {
        Queue<String> rows = new ConcurrentLinkedQueue<>();
        List<String> expected = drawn.expectedRows();
        switch (random.nextInt(7)) {
            case 0 -> rows.addAll(Tables.rows(join));
            case 1 -> join.forEach(() -> batch -> rows.addAll(Tables.rows(batch)));
            case 2, 3 -> {
                try (Table result = random.nextBoolean() ? join.toTable() : engine.load(join)) {
                    rows.addAll(Tables.rows(result));
                }
            }
            case 4 -> {
                join.forEachPair(() -> (left, right, count) ->
                        IntStream.range(0, count).forEach(i -> rows.add(left[i] + " " + right[i])));
                expected = Tables.sorted(drawn.expectedPairs().stream()
                        .map(pair -> pair[0] + " " + pair[1])
                        .toList());
            }
            case 5 -> {
                List<Number> totals = join.totals("count(*)", "sum(left.id + 1)");
                long sum = drawn.expectedPairs().stream()
                        .mapToLong(pair -> pair[0] + 1L)
                        .sum();
                assertThat(totals)
                        .as(name)
                        .containsExactly((long) expected.size(), sum == 0 ? null : BigDecimal.valueOf(sum));
                return;
            }
            default -> {
                int limit = random.nextInt(expected.size() + 2);
                List<String> some = Tables.rows(join.limit(limit));
                assertThat(some.size()).as(name).isEqualTo(Math.min(limit, expected.size()));
                assertThat(new HashSet<>(expected).containsAll(some)).as(name).isTrue();
                return;
            }
        }
        assertThat(Tables.sorted(rows)).as(name).isEqualTo(expected);
    }

    @SafeVarargs
    private static <T> T pick(SplittableRandom random, T... choices) {
        return choices[random.nextInt(choices.length)];
    }
}
