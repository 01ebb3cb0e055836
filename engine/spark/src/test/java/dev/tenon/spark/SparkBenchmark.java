package dev.tenon.spark;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** {@code tenon-perf spark}. It lives here because no other module may see Spark. */
@Command(
        name = "tenon-perf spark",
        mixinStandardHelpOptions = true,
        description = "Times a shuffled join in a local Spark, with and without the plug-in.")
public final class SparkBenchmark implements Callable<Integer> {
    private enum Plan {
        SPARK("false", "", "SortMergeJoin"),
        SPARK_HASH("false", "/*+ shuffle_hash(build) */", "ShuffledHashJoin"),
        TENON("true", "", "TenonShuffledJoin");

        final String enabled;
        final String hint;
        final String operator;

        Plan(String enabled, String hint, String operator) {
            this.enabled = enabled;
            this.hint = hint;
            this.operator = operator;
        }
    }

    @picocli.CommandLine.Option(names = "--runs", description = "Timed runs of each plan (default: 3).")
    int runs = 3;

    @picocli.CommandLine.Option(names = "--threads", description = "Spark's cores (default: 2).")
    int threads = 2;

    @picocli.CommandLine.Option(names = "--scale", description = "A factor on the rows (default: 1).")
    double scale = 1;

    @picocli.CommandLine.Option(names = "--json", description = "End with a line of JSON.")
    boolean json;

    public static void main(String[] arguments) {
        System.exit(new CommandLine(new SparkBenchmark()).execute(arguments));
    }

    @Override
    public Integer call() throws IOException {
        long rows = Math.max(1, (long) (scale * (4 << 20)));
        try (SparkSession spark = SparkSession.builder()
                .master("local[" + threads + "]")
                .config("spark.driver.host", "127.0.0.1")
                .config("spark.ui.enabled", false)
                .config("spark.sql.extensions", TenonExtensions.class.getName())
                .config("spark.sql.autoBroadcastJoinThreshold", scale < 1 ? "-1" : "10m")
                .getOrCreate()) {
            spark.range(rows).selectExpr("xxhash64(id) k", "id v").createOrReplaceTempView("build");
            spark.range(8 * rows)
                    .selectExpr("xxhash64(pmod(xxhash64(id), " + rows + ")) k", "id v")
                    .createOrReplaceTempView("probe");
            Map<Plan, Double> best = new EnumMap<>(Plan.class);
            Set<Row> answers = new HashSet<>();
            double operator = Double.MAX_VALUE;
            for (int run = 0; run <= Math.max(runs, 1); run++) {
                for (Plan plan : Plan.values()) {
                    spark.conf().set("spark.tenon.enabled", plan.enabled);
                    long startNs = System.nanoTime();
                    Dataset<Row> query = spark.sql("select " + plan.hint
                            + " count(*), sum(build.v + probe.v) from build join probe using (k)");
                    answers.addAll(query.collectAsList());
                    double seconds = (double) (System.nanoTime() - startNs) / 1e9;
                    assertThat(Plans.nodes(query, plan.operator)).hasSize(1);
                    if (run > 0) {
                        best.merge(plan, seconds, Math::min);
                        operator = plan == Plan.TENON
                                ? Math.min(operator, (double) Plans.metric(query, "joinTime") / 1e9 / threads)
                                : operator;
                    }
                }
            }
            assertThat(answers).hasSize(1);
            report(best, operator, answers.iterator().next());
            return 0;
        }
    }

    private void report(Map<Plan, Double> best, double operator, Row answer) {
        double tenon = best.get(Plan.TENON);
        IO.println("Targets: 1.5x Spark's default plan, and 1x its shuffled hash join.");
        best.forEach((plan, seconds) -> IO.println(
                String.format(Locale.ROOT, "%-18s %7.2f s %6.2fx", plan.operator, seconds, seconds / tenon)));
        IO.println(String.format(Locale.ROOT, "Tenon's operator took %.2f s of each thread.", operator));
        if (json) {
            IO.println(String.format(
                    Locale.ROOT,
                    "{\"tenon_s\":%.3f,\"spark_s\":%.3f,\"spark_hash_s\":%.3f,\"operator_s\":%.3f,\"count\":%d,\"sum\":%d}",
                    tenon,
                    best.get(Plan.SPARK),
                    best.get(Plan.SPARK_HASH),
                    operator,
                    answer.getLong(0),
                    answer.getLong(1)));
        }
    }
}
