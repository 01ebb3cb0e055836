package dev.tenon.spark.internal.plan;

import static dev.tenon.engine.JoinType.ANTI;
import static dev.tenon.engine.JoinType.FULL;
import static dev.tenon.engine.JoinType.INNER;
import static dev.tenon.engine.JoinType.LEFT;
import static dev.tenon.engine.JoinType.RIGHT;
import static dev.tenon.engine.JoinType.SEMI;
import static java.util.Objects.requireNonNull;

import dev.tenon.engine.JoinSide;
import dev.tenon.spark.internal.Scala;
import dev.tenon.spark.internal.task.BroadcastRows;
import dev.tenon.spark.internal.task.JoinInput;
import dev.tenon.spark.internal.task.JoinMetrics;
import dev.tenon.spark.internal.task.TaskEngine;
import dev.tenon.spark.internal.task.TaskJoin;
import java.io.Serializable;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.optimizer.BuildLeft$;
import org.apache.spark.sql.catalyst.optimizer.BuildSide;
import org.apache.spark.sql.catalyst.plans.FullOuter$;
import org.apache.spark.sql.catalyst.plans.InnerLike;
import org.apache.spark.sql.catalyst.plans.JoinType;
import org.apache.spark.sql.catalyst.plans.LeftAnti$;
import org.apache.spark.sql.catalyst.plans.LeftOuter$;
import org.apache.spark.sql.catalyst.plans.LeftSemi$;
import org.apache.spark.sql.catalyst.plans.RightOuter$;
import org.apache.spark.sql.catalyst.plans.physical.Distribution;
import org.apache.spark.sql.catalyst.plans.physical.Partitioning;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.joins.BroadcastHashJoinExec;
import org.apache.spark.sql.execution.joins.HashJoin;
import org.apache.spark.sql.execution.joins.HashedRelation;
import org.apache.spark.sql.execution.joins.ShuffledHashJoinExec;
import org.apache.spark.sql.execution.metric.SQLMetric;
import org.jspecify.annotations.Nullable;
import scala.Option;
import scala.collection.immutable.IndexedSeq;
import scala.collection.immutable.Seq;
import scala.jdk.javaapi.CollectionConverters;

/** The operator that plans show as {@code TenonShuffledJoin} or {@code TenonBroadcastJoin}. */
@SuppressWarnings("serial")
public final class TenonJoinExec extends CaseNode {
    /** What changes how a join runs, but not its rows. */
    public record Settings(boolean broadcast, boolean skewed, int joinsInTask) implements Serializable {}

    private final Seq<Expression> leftKeys;
    private final Seq<Expression> rightKeys;
    private final JoinType type;
    private final BuildSide build;
    private final Option<Expression> condition;
    private final Settings settings;
    private final SparkPlan left;
    private final SparkPlan right;
    private @Nullable JoinMetrics metrics;

    public TenonJoinExec(
            Seq<Expression> leftKeys,
            Seq<Expression> rightKeys,
            JoinType type,
            BuildSide build,
            Option<Expression> condition,
            Settings settings,
            SparkPlan left,
            SparkPlan right) {
        this.leftKeys = leftKeys;
        this.rightKeys = rightKeys;
        this.type = type;
        this.build = build;
        this.condition = condition;
        this.settings = settings;
        this.left = left;
        this.right = right;
    }

    static TenonJoinExec of(HashJoin join, BuildSide build, int joinsInTask) {
        Settings settings = new Settings(
                join instanceof BroadcastHashJoinExec,
                join instanceof ShuffledHashJoinExec shuffled
                        ? shuffled.isSkewJoin()
                        : ((BroadcastHashJoinExec) join).isSkewJoin(),
                joinsInTask);
        return new TenonJoinExec(
                join.leftKeys(),
                join.rightKeys(),
                join.joinType(),
                build,
                join.condition(),
                settings,
                join.left(),
                join.right());
    }

    static dev.tenon.engine.@Nullable JoinType typeOf(JoinType type) {
        return switch (type) {
            case InnerLike _ -> INNER;
            case LeftOuter$ _ -> LEFT;
            case RightOuter$ _ -> RIGHT;
            case FullOuter$ _ -> FULL;
            case LeftSemi$ _ -> SEMI;
            case LeftAnti$ _ -> ANTI;
            default -> null;
        };
    }

    @Override
    List<Object> fields() {
        return List.of(leftKeys, rightKeys, type, build, condition, settings, left, right);
    }

    @Override
    public String nodeName() {
        return (settings.broadcast ? "TenonBroadcastJoin" : "TenonShuffledJoin")
                + (settings.skewed ? "(skew=true)" : "");
    }

    @Override
    public scala.collection.Iterator<Object> stringArgs() {
        return Scala.<Object>seq(fields().subList(0, fields().indexOf(settings)))
                .iterator();
    }

    @Override
    public Seq<SparkPlan> children() {
        return Scala.seq(List.of(left, right));
    }

    @Override
    public SparkPlan withNewChildrenInternal(IndexedSeq<SparkPlan> children) {
        return new TenonJoinExec(
                leftKeys, rightKeys, type, build, condition, settings, children.head(), children.last());
    }

    @Override
    public Seq<Attribute> output() {
        return sparksOwn().output();
    }

    @Override
    public Partitioning outputPartitioning() {
        return sparksOwn().outputPartitioning();
    }

    @Override
    public Seq<Distribution> requiredChildDistribution() {
        return sparksOwn().requiredChildDistribution();
    }

    @Override
    public scala.collection.immutable.Map<String, SQLMetric> metrics() {
        return scala.collection.immutable.Map.from(
                CollectionConverters.asScala(ownMetrics().byName()));
    }

    @Override
    public RDD<InternalRow> doExecute() {
        return new UnorderedRdd(joinedRows());
    }

    private RDD<InternalRow> joinedRows() {
        boolean buildsLeft = build instanceof BuildLeft$;
        TaskJoin join = taskJoin();
        if (!settings.broadcast) {
            return left.execute()
                    .toJavaRDD()
                    .zipPartitions(right.execute().toJavaRDD(), join::run)
                    .rdd();
        }
        Broadcast<HashedRelation> relation = (buildsLeft ? left : right).executeBroadcast();
        RDD<InternalRow> streamed = (buildsLeft ? right : left).execute();

        return streamed.toJavaRDD()
                .mapPartitions(rows -> buildsLeft
                        ? join.run(BroadcastRows.of(relation.value()), rows)
                        : join.run(rows, BroadcastRows.of(relation.value())))
                .rdd();
    }

    private TaskJoin taskJoin() {
        boolean buildsLeft = build instanceof BuildLeft$;
        return new TaskJoin(
                new JoinInput("left", left.output(), leftKeys),
                new JoinInput("right", right.output(), rightKeys),
                requireNonNull(typeOf(type)),
                buildsLeft ? JoinSide.LEFT : JoinSide.RIGHT,
                condition,
                ThreadLocalRandom.current().nextLong(),
                TaskEngine.of(session(), settings.joinsInTask),
                ownMetrics());
    }

    private synchronized JoinMetrics ownMetrics() {
        metrics = metrics != null ? metrics : JoinMetrics.of(sparkContext());
        return metrics;
    }

    /** Returns the join that this one replaced, whose columns and partitioning it keeps. */
    private SparkPlan sparksOwn() {
        return settings.broadcast
                ? new BroadcastHashJoinExec(
                        leftKeys, rightKeys, type, build, condition, left, right, false, settings.skewed)
                : new ShuffledHashJoinExec(leftKeys, rightKeys, type, build, condition, left, right, settings.skewed);
    }
}
