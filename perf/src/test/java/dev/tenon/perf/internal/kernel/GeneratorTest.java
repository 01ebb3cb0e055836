package dev.tenon.perf.internal.kernel;

import static java.util.function.Function.identity;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.tenon.memory.DataType;
import dev.tenon.memory.Table;
import java.lang.foreign.Arena;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class GeneratorTest {
    private static final double SCALE = 0.001;

    @AutoClose
    private final Arena arena = Arena.ofShared();

    @ParameterizedTest
    @CsvSource({
        "SMALL, 0.0625, 64",
        "MEDIUM, 1, 64",
        "LARGE, 16, 256",
        "EQUAL, 64, 64",
        "ZIPF, 16, 256",
        "DENSE, 16, 256",
        "SELECTIVE, 4, 128",
        "DUPLICATES, 8, 16",
        "STRINGS, 2, 32",
        "COMPOSITE, 2, 32",
        "WIDE, 2, 16"
    })
    void fullSizesAreThePublishedOnes(Workload workload, double buildMi, long probeMi) {
        assertThat(workload.generator(1).buildRows()).isEqualTo((long) (buildMi * 0x1p20));
        assertThat(workload.generator(1).probeRows()).isEqualTo(probeMi << 20);
    }

    @ParameterizedTest
    @EnumSource(
            mode = EnumSource.Mode.EXCLUDE,
            names = {"SELECTIVE", "DUPLICATES"})
    void eachProbeRowMatchesOneBuildRow(Workload workload) {
        Inputs inputs = generate(workload);
        Set<List<Object>> buildKeys = new HashSet<>(keys(inputs, inputs.build()));
        assertThat((long) buildKeys.size()).isEqualTo(inputs.build().rowCount());
        assertThat(buildKeys.containsAll(keys(inputs, inputs.probe()))).isTrue();
    }

    @Test
    void zipfKeysFollowThePowerLaw() {
        Inputs inputs = generate(Workload.ZIPF);
        List<Long> byRank = frequencies(inputs.probe(), 0).values().stream()
                .sorted(Comparator.reverseOrder())
                .toList();
        double weights = LongStream.rangeClosed(1, inputs.build().rowCount())
                .mapToDouble(rank -> Math.pow((double) rank, -1.25))
                .sum();
        for (int rank : new int[] {1, 2, 3, 10}) {
            double expected = (double) inputs.probe().rowCount() * Math.pow(rank, -1.25) / weights;
            assertThat(byRank.get(rank - 1).doubleValue()).isCloseTo(expected, withinPercentage(5));
        }
    }

    @Test
    void denseKeysAreOneToNInRandomOrder() {
        Table build = generate(Workload.DENSE).build();
        long[] keys = LongStream.range(0, build.rowCount())
                .map(row -> build.getLong(0, row))
                .toArray();
        assertThat(LongStream.of(keys).sorted().toArray())
                .isEqualTo(LongStream.rangeClosed(1, keys.length).toArray());
        long ascents = IntStream.range(1, keys.length)
                .filter(row -> keys[row] > keys[row - 1])
                .count();
        assertThat(ascents).isCloseTo(keys.length / 2L, withinPercentage(3));
    }

    @Test
    void oneSelectiveProbeInTwentyMatches() {
        Inputs inputs = generate(Workload.SELECTIVE);
        Set<List<Object>> buildKeys = new HashSet<>(keys(inputs, inputs.build()));
        long matches = keys(inputs, inputs.probe()).stream()
                .filter(buildKeys::contains)
                .count();
        assertThat((double) matches / (double) inputs.probe().rowCount()).isCloseTo(0.05, within(0.002));
    }

    @Test
    void duplicatesHaveEightBuildRowsAndSixteenProbeRowsAKey() {
        Inputs inputs = generate(Workload.DUPLICATES);
        assertThat(rowsPerValue(inputs.build(), 0)).isCloseTo(8, within(0.1));
        assertThat(rowsPerValue(inputs.probe(), 0)).isCloseTo(16, within(0.1));
    }

    @Test
    void stringKeysHaveEveryLengthFromEightToForty() {
        Table build = generate(Workload.STRINGS).build();
        assertThat(LongStream.range(0, build.rowCount())
                        .mapToInt(row -> build.getBytes(0, row).length)
                        .distinct()
                        .sorted()
                        .toArray())
                .isEqualTo(IntStream.rangeClosed(8, 40).toArray());
    }

    @Test
    void neitherCompositeColumnIsAKeyAlone() {
        Inputs inputs = generate(Workload.COMPOSITE);
        assertThat(inputs.keys()).hasSize(2);
        assertThat(rowsPerValue(inputs.build(), 0)).isGreaterThan(40);
        assertThat(rowsPerValue(inputs.build(), 1)).isGreaterThan(40);
    }

    @Test
    void wideHasEightPayloadsASideWithStringsAmongThem() {
        Inputs inputs = generate(Workload.WIDE);
        for (Table side : List.of(inputs.build(), inputs.probe())) {
            assertThat(side.schema().fields())
                    .hasSize(1 + 8)
                    .filteredOn(field -> field.type().equals(DataType.STRING))
                    .hasSize(2);
        }
    }

    @Test
    void tinyKeepsItsRowsAndIsRepeated() {
        Inputs inputs = generate(Workload.TINY);
        assertThat(inputs.build().rowCount()).isEqualTo(1_000);
        assertThat(inputs.probe().rowCount()).isEqualTo(10_000);
        assertThat(Workload.TINY.joinsPerLap(1)).isGreaterThan(1_000);
    }

    private Inputs generate(Workload workload) {
        return workload.generator(SCALE).generate(arena);
    }

    private static List<List<Object>> keys(Inputs inputs, Table side) {
        return LongStream.range(0, side.rowCount())
                .mapToObj(row -> IntStream.range(0, inputs.keys().size())
                        .mapToObj(column -> side.get(column, row))
                        .toList())
                .toList();
    }

    private static Map<Long, Long> frequencies(Table table, int column) {
        return LongStream.range(0, table.rowCount())
                .mapToObj(row -> table.getLong(column, row))
                .collect(groupingBy(identity(), counting()));
    }

    private static double rowsPerValue(Table table, int column) {
        return (double) table.rowCount() / frequencies(table, column).size();
    }
}
