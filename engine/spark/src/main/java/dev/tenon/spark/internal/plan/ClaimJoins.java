package dev.tenon.spark.internal.plan;

import dev.tenon.spark.internal.LogText;
import dev.tenon.spark.internal.Scala;
import dev.tenon.spark.internal.task.TaskEngine;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.optimizer.BuildLeft$;
import org.apache.spark.sql.catalyst.optimizer.BuildRight$;
import org.apache.spark.sql.catalyst.plans.JoinType;
import org.apache.spark.sql.catalyst.plans.logical.Join;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.util.UnsafeRowUtils;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.SparkStrategy;
import org.apache.spark.sql.execution.adaptive.LogicalQueryStageStrategy;
import org.apache.spark.sql.execution.joins.BaseJoinExec;
import org.apache.spark.sql.execution.joins.BroadcastHashJoinExec;
import org.apache.spark.sql.execution.joins.HashJoin;
import org.apache.spark.sql.execution.joins.ShuffledHashJoinExec;
import org.apache.spark.sql.execution.joins.SortMergeJoinExec;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import scala.collection.immutable.Seq;

/** Lets Spark choose between a shuffle and a broadcast, and claims the join if Tenon can run it. */
public final class ClaimJoins extends SparkStrategy {
    private static final String ENABLED = "spark.tenon.enabled";
    private static final Logger LOG = LoggerFactory.getLogger("dev.tenon.spark");

    private final SparkSession session;

    public ClaimJoins(SparkSession session) {
        this.session = session;
    }

    @Override
    public Seq<SparkPlan> apply(LogicalPlan plan) {
        if (!(plan instanceof Join join) || !isEnabled()) {
            return Scala.seq(List.of());
        }
        if (join.isStreaming()) {
            return leave(join, "it joins a stream");
        }
        // The first knows of broadcasts that adaptive execution has already made.
        Seq<SparkPlan> chosen = LogicalQueryStageStrategy.apply(plan);
        chosen = chosen.nonEmpty()
                ? chosen
                : session.sessionState().planner().JoinSelection().apply(plan);
        if (chosen.isEmpty()
                || !(chosen.head() instanceof BaseJoinExec own)
                || own.leftKeys().isEmpty()) {
            return leave(join, "it has no equality between its sides");
        }
        String objection = objection(own);
        return objection != null ? leave(join, objection) : Scala.seq(List.of(claim(chosen.head(), join)));
    }

    private boolean isEnabled() {
        String value = session.conf().get(ENABLED, "true").strip();
        if (!value.equalsIgnoreCase("true") && !value.equalsIgnoreCase("false")) {
            throw new IllegalArgumentException(ENABLED + " must be true or false, not " + LogText.quote(value));
        }
        return Boolean.parseBoolean(value);
    }

    private @Nullable String objection(BaseJoinExec join) {
        if (TenonJoinExec.typeOf(join.joinType()) == null) {
            return "Tenon has no such type of join";
        }
        if (join instanceof BroadcastHashJoinExec broadcast && broadcast.isNullAwareAntiJoin()) {
            return "NOT IN treats nulls in a way of its own";
        }
        if (!Scala.list(join.leftKeys()).stream().allMatch(key -> UnsafeRowUtils.isBinaryStable(key.dataType()))) {
            return "equal keys may differ in their bytes";
        }
        if (!Stream.concat(Scala.list(join.leftKeys()).stream(), Scala.list(join.rightKeys()).stream())
                .allMatch(Expression::deterministic)) {
            return "a key is not deterministic";
        }
        if (join.condition().isDefined() && !join.condition().get().deterministic()) {
            return "its condition is not deterministic";
        }
        return TaskEngine.objection(session.sparkContext().getConf());
    }

    /** Tenon spills, so it needs no sort to be safe. */
    private static Claimed claim(SparkPlan chosen, Join logical) {
        if (!(chosen instanceof SortMergeJoinExec join)) {
            return new Claimed(chosen, ((HashJoin) chosen).buildSide());
        }
        boolean leftIsSmaller = logical.left()
                        .stats()
                        .sizeInBytes()
                        .compare(logical.right().stats().sizeInBytes())
                < 0;
        return new Claimed(
                new ShuffledHashJoinExec(
                        join.leftKeys(),
                        join.rightKeys(),
                        join.joinType(),
                        BuildRight$.MODULE$,
                        join.condition(),
                        join.left(),
                        join.right(),
                        join.isSkewJoin()),
                leftIsSmaller ? BuildLeft$.MODULE$ : BuildRight$.MODULE$);
    }

    private static Seq<SparkPlan> leave(Join join, String reason) {
        logLeft(join.joinType(), reason);
        return Scala.seq(List.of());
    }

    static void logLeft(JoinType type, String reason) {
        LOG.info("Tenon leaves a join ({}) to Spark: {}", LogText.quote(type.toString()), reason);
    }
}
