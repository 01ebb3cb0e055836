package dev.tenon.spark.internal.plan;

import dev.tenon.spark.internal.Scala;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.execution.ColumnarRule;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.exchange.Exchange;
import org.apache.spark.sql.execution.joins.HashJoin;

/** Puts Tenon's join in place of each claimed one, at the last step before a stage is compiled. */
public final class ReplaceJoins extends ColumnarRule {
    @Override
    public Rule<SparkPlan> preColumnarTransitions() {
        return new Rule<>() {
            @Override
            public SparkPlan apply(SparkPlan plan) {
                return replace(plan, joinsInStage(plan));
            }
        };
    }

    private static SparkPlan replace(SparkPlan plan, int joins) {
        if (plan instanceof Claimed claimed && claimed.join instanceof HashJoin) {
            SparkPlan replaced = TenonJoinExec.of((HashJoin) replace(claimed.join, joins), claimed.build, joins);
            replaced.copyTagsFrom(claimed);
            return replaced;
        }
        return plan.mapChildren(child -> replace(child, plan instanceof Exchange ? joinsInStage(child) : joins));
    }

    /** Counts the joins that run in one task, and so share its memory. */
    private static int joinsInStage(SparkPlan plan) {
        return plan instanceof Exchange
                ? 0
                : (plan instanceof Claimed ? 1 : 0)
                        + Scala.list(plan.children()).stream()
                                .mapToInt(ReplaceJoins::joinsInStage)
                                .sum();
    }
}
