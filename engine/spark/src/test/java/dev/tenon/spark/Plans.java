package dev.tenon.spark;

import dev.tenon.spark.internal.Scala;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.adaptive.AdaptiveSparkPlanExec;
import org.apache.spark.sql.execution.adaptive.QueryStageExec;

/** Finds Tenon's operators in a plan that has run. */
final class Plans {
    private Plans() {}

    static List<SparkPlan> nodes(Dataset<?> ran, String namePart) {
        return walk(ran.queryExecution().executedPlan())
                .filter(node -> node.nodeName().contains(namePart))
                .toList();
    }

    static long metric(Dataset<?> ran, String name) {
        return nodes(ran, "Tenon").stream()
                .mapToLong(node -> node.longMetric(name).value())
                .sum();
    }

    private static Stream<SparkPlan> walk(SparkPlan plan) {
        return switch (plan) {
            case AdaptiveSparkPlanExec adaptive -> walk(adaptive.executedPlan());
            case QueryStageExec stage -> walk(stage.plan());
            default ->
                Stream.concat(
                        Stream.of(plan), Scala.list(plan.children()).stream().flatMap(Plans::walk));
        };
    }
}
