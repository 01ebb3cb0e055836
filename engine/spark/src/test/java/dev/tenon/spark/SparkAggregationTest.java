package dev.tenon.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tenon.engine.Estimate;
import dev.tenon.engine.Snapshot;
import dev.tenon.memory.InvalidJoinException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.function.FilterFunction;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.assertj.core.data.Percentage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SparkAggregationTest extends WithSpark {
    private static final String[] AGGREGATES = {
        "count(*)", "sum(x)", "avg(x * y)", "var(x)", "corr(x, y)", "min(name)", "max(wide)", "sum(f)"
    };
    private static final int RUNS = Integer.getInteger("tenon.coverage", 40);

    /** Values rise with the row number, so the splits in their own order would mislead. */
    private Dataset<Row> sales(int splits) {
        return spark.range(0, 40_000, 1, splits)
                .selectExpr(
                        "int(id % 997 - 20) k",
                        "nullif(id + pmod(hash(id), 9000), 5) x", "array(id) nested", "float(id % 8 / 4) f");
    }

    private Dataset<Row> shops() {
        return spark.range(-10, 900, 1, 2)
                .selectExpr(
                        "id k",
                        "cast(id % 13 / 4 as decimal(7, 2)) y",
                        "concat('shop ', id) name",
                        "cast(-id as decimal(38, 25)) wide",
                        "if(id % 3 = 0, null, string(abs(id % 3))) region");
    }

    @ParameterizedTest
    @CsvSource({"3, 10m", "3, -1", "300, 10m"})
    void endsWithSparksAnswer(int splits, String broadcastBytes) {
        spark.conf().set(BROADCAST_BYTES, broadcastBytes);
        List<Snapshot> seen = new ArrayList<>();
        Snapshot last = SparkAggregation.of(shops(), sales(splits), AGGREGATES)
                .on("k")
                .where("x > y")
                .groupBy("region")
                .run(seen::add);
        assertThat(seen).hasSizeGreaterThan(3).endsWith(last);
        assertThat(seen.stream().map(Snapshot::rightShareRead)).isSorted().doesNotHaveDuplicates();
        assertThat(seen.getFirst().groups().getFirst().values().get(1).low()).isPresent();
        assertThat(last.isExact()).isTrue();
        List<Row> expected = sales(3).join(shops(), "k")
                .where("x > y")
                .groupBy("region")
                .agg(
                        functions.expr("count(*)"),
                        Stream.of(AGGREGATES)
                                .skip(1)
                                .map(text -> functions.expr(text.replace("var", "var_samp")))
                                .toArray(Column[]::new))
                .orderBy(functions.col("region").asc_nulls_last())
                .collectAsList();
        assertThat(last.groups()).hasSameSizeAs(expected);
        for (int group = 0; group < expected.size(); group++) {
            assertThat(last.groups().get(group).key().getFirst())
                    .isEqualTo(expected.get(group).get(0));
            for (int index = 0; index < AGGREGATES.length; index++) {
                Object ours = last.groups().get(group).values().get(index).value();
                if (expected.get(group).get(1 + index) instanceof Number theirs) {
                    assertThat(((Number) ours).doubleValue())
                            .isCloseTo(theirs.doubleValue(), Percentage.withPercentage(1e-7));
                } else {
                    assertThat(ours).isEqualTo(expected.get(group).get(1 + index));
                }
            }
        }
    }

    @Test
    void countsARetriedTaskOnce() {
        Dataset<Row> flaky = sales(4).filter((FilterFunction<Row>) row -> {
            if (TaskContext.get().attemptNumber() == 0
                    && row.getInt(0) == 900
                    && row.getList(2).getFirst() instanceof Long id
                    && id % 10_000 > 8000) {
                throw new IllegalStateException("the first attempt fails late");
            }
            return true;
        });
        Snapshot last = SparkAggregation.of(flaky, shops(), "count(*)").on("k").run();
        assertThat(last.groups().getFirst().values().getFirst().value())
                .isEqualTo(sales(4).join(shops(), "k").count());
    }

    @Test
    void stopsByItsRules() {
        SparkAggregation average =
                SparkAggregation.of(sales(2), shops(), "avg(x)").on("k").seed(1);
        assertThat(average.untilRead(0.25).run().leftShareRead()).isEqualTo(0.25);
        assertThat(average.untilError(0.5).run().leftShareRead()).isEqualTo(0.25);
        Snapshot late = average.untilTime(Duration.ofNanos(1)).run();
        assertThat(late.isLast()).isTrue();
        assertThat(late.whyNoEstimates()).isPresent();
    }

    @Test
    void refusesAWrongNameBeforeAnyJob() {
        assertThatThrownBy(() -> SparkAggregation.of(sales(2), shops(), "sum(nmae)")
                        .on("k")
                        .run())
                .isInstanceOf(InvalidJoinException.class)
                .hasMessageContaining("did you mean 'name'");
    }

    /** {@code -Dtenon.coverage=N} takes more runs. The bound is three standard errors below 95%. */
    @ParameterizedTest
    @CsvSource({"4, false", "256, false", "256, true"})
    void coversAsOnOneMachine(int splits, boolean untilError) {
        SparkAggregation question = SparkAggregation.of(sales(splits), shops(), "count(*)", "sum(x)", "avg(x)")
                .on("k");
        List<Estimate> exact = question.run().groups().getFirst().values();
        int[] covered = new int[exact.size()];
        for (int seed = 0; seed < RUNS; seed++) {
            Snapshot last = (untilError ? question.untilError(0.12) : question.untilRead(0.125))
                    .seed(seed)
                    .run();
            assertThat(last.leftShareRead()).isLessThan(1);
            List<Estimate> values = last.groups().getFirst().values();
            for (int index = 0; index < covered.length; index++) {
                double truth = exact.get(index).low().orElseThrow();
                covered[index] += values.get(index).low().orElseThrow() <= truth
                                && truth <= values.get(index).high().orElseThrow()
                        ? 1
                        : 0;
            }
        }
        IO.println(splits + " splits: " + Arrays.toString(covered) + " of " + RUNS + " intervals covered");
        assertThat(IntStream.of(covered).min().orElseThrow())
                .isGreaterThan((int) (0.95 * RUNS - 3 * Math.sqrt(0.95 * 0.05 * RUNS)));
    }

    @Test
    void numbersRepeatedNamesAsAFilesAre() {
        Dataset<Row> twice = spark.range(10).selectExpr("id k", "1 v", "2 v");
        assertThat(SparkAggregation.of(twice, shops(), "sum(v_2)")
                        .on("k")
                        .run()
                        .groups()
                        .getFirst()
                        .values()
                        .getFirst()
                        .low())
                .hasValue(20);
    }
}
