package dev.tenon.spark;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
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
        description = "Times a shuffled and a broadcast join in a local Spark, with and without the plug-in.")
public final class SparkBenchmark implements Callable<Integer> {
    private enum Plan {
        SPARK("false", "", "SortMergeJoin"),
        SPARK_HASH("false", "/*+ shuffle_hash(build) */", "ShuffledHashJoin"),
        TENON("true", "", "TenonShuffledJoin"),
        SPARK_BROADCAST("false", "/*+ broadcast(build) */", "BroadcastHashJoin"),
        TENON_BROADCAST("true", "/*+ broadcast(build) */", "TenonBroadcastJoin");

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

    private final Map<Plan, Double> best = new EnumMap<>(Plan.class);
    private final Map<Plan, Double> inOperator = new EnumMap<>(Plan.class);
    private final Map<Plan, Row> answers = new EnumMap<>(Plan.class);

    @picocli.CommandLine.Option(
            names = "--plans",
            split = ",",
            description = "Any of ${COMPLETION-CANDIDATES} (default: all).")
    private List<Plan> plans = List.of(Plan.values());

    public static void main(String[] arguments) {
        System.exit(new CommandLine(new SparkBenchmark())
                .setCaseInsensitiveEnumValuesAllowed(true)
                .execute(arguments));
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
            for (boolean broadcast : List.of(false, true)) {
                // A broadcast side is one that Spark would choose to broadcast: under 10 MB.
                long buildRows = broadcast ? Math.ceilDiv(rows, 16) : rows;
                spark.range(buildRows).selectExpr("xxhash64(id) k", "id v").createOrReplaceTempView("build");
                spark.range(8 * rows)
                        .selectExpr("xxhash64(pmod(xxhash64(id), " + buildRows + ")) k", "id v")
                        .createOrReplaceTempView("probe");
                time(
                        spark,
                        plans.stream()
                                .filter(plan -> plan.operator.contains("Broadcast") == broadcast)
                                .toList());
            }
            report();
            return 0;
        }
    }

    private void time(SparkSession spark, List<Plan> contenders) {
        for (int run = 0; run <= Math.max(runs, 1); run++) {
            for (Plan plan : contenders) {
                spark.conf().set("spark.tenon.enabled", plan.enabled);
                long startNs = System.nanoTime();
                Dataset<Row> query = spark.sql(
                        "select " + plan.hint + " count(*), sum(build.v + probe.v) from build join probe using (k)");
                Row answer = query.collectAsList().getFirst();
                double seconds = (double) (System.nanoTime() - startNs) / 1e9;
                assertThat(Plans.nodes(query, plan.operator)).hasSize(1);
                answers.putIfAbsent(plan, answer);
                assertThat(answer).isEqualTo(answers.get(contenders.getFirst()));
                if (run > 0) {
                    best.merge(plan, seconds, Math::min);
                }
                if (run > 0 && plan.operator.startsWith("Tenon")) {
                    inOperator.merge(plan, (double) Plans.metric(query, "joinTime") / 1e9 / threads, Math::min);
                }
            }
        }
    }

    private void report() {
        IO.println("Targets: 1.5x Spark's default plan, and 1x its shuffled hash join.");
        best.forEach((plan, seconds) -> IO.println(String.format(
                Locale.ROOT,
                "%-18s %7.2f s %6.2fx",
                plan.operator,
                seconds,
                seconds
                        / best.getOrDefault(
                                plan.operator.contains("Broadcast") ? Plan.TENON_BROADCAST : Plan.TENON, Double.NaN))));
        inOperator.forEach((plan, seconds) -> IO.println(
                String.format(Locale.ROOT, "%s itself took %.2f s of each thread.", plan.operator, seconds)));
        if (json) {
            Row answer = answers.values().iterator().next();
            IO.println(String.format(
                    Locale.ROOT,
                    "{\"tenon_s\":%s,\"spark_s\":%s,\"spark_hash_s\":%s,\"operator_s\":%s,\"tenon_broadcast_s\":%s,\"spark_broadcast_s\":%s,\"count\":%d,\"sum\":%d}",
                    best.get(Plan.TENON),
                    best.get(Plan.SPARK),
                    best.get(Plan.SPARK_HASH),
                    inOperator.get(Plan.TENON),
                    best.get(Plan.TENON_BROADCAST),
                    best.get(Plan.SPARK_BROADCAST),
                    answer.getLong(0),
                    answer.getLong(1)));
        }
    }
}
