package dev.tenon.spark.internal.online;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.tenon.engine.Aggregation;
import dev.tenon.engine.ClusterAggregation;
import dev.tenon.engine.JoinEngine;
import dev.tenon.engine.JoinSide;
import dev.tenon.engine.Snapshot;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.TenonException;
import dev.tenon.spark.internal.task.TaskEngine;
import java.time.Duration;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.apache.spark.api.java.JavaFutureAction;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.plans.logical.RepartitionByExpression;
import org.apache.spark.sql.catalyst.plans.physical.HashPartitioning;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.exchange.REPARTITION_BY_NUM$;
import org.apache.spark.sql.execution.exchange.ShuffleExchangeExec;
import org.apache.spark.sql.functions;
import org.jspecify.annotations.Nullable;
import scala.Option;

/**
 * Runs each round of an aggregation as one Spark job. A task's groups are its result, of which Spark keeps one for each
 * partition however often it runs the task, and they are added only when the whole job has succeeded.
 */
public final class ClusterRounds implements ClusterAggregation.Round {
    private final AggregationTask description;
    private final TaskEngine engine;
    private final Splits splits;
    private final Map<JoinSide, Column[]> keys = new EnumMap<>(JoinSide.class);
    private final Dataset<Row> other;
    private final boolean broadcasts;
    private final int partitions;
    private @Nullable JavaRDD<InternalRow> shuffled;
    private @Nullable Broadcast<InternalRow[]> broadcast;

    private ClusterRounds(AggregationTask description, ClusterAggregation run, Dataset<Row> left, Dataset<Row> right) {
        SparkSession session = left.sparkSession();
        Function<JoinSide, Dataset<Row>> sent =
                side -> select(side == JoinSide.LEFT ? left : right, description.ordinals(side, run.columns(side)));
        for (JoinSide side : JoinSide.values()) {
            keys.put(side, ShuffleKeys.of(description, run, side));
        }
        this.description = description;
        this.engine = TaskEngine.of(session, 1);
        this.splits = new Splits(sent.apply(description.sampled()));
        this.other = sent.apply(description.whole());
        this.broadcasts = bytes(other) <= (double) session.sessionState().conf().autoBroadcastJoinThreshold();
        this.partitions = session.sessionState().conf().numShufflePartitions();
    }

    /** {@code settings} sets the confidence and the rules for stopping. */
    public static Snapshot run(
            AggregationTask description,
            UnaryOperator<Aggregation> settings,
            Dataset<Row> left,
            Dataset<Row> right,
            Consumer<? super Snapshot> listener) {
        String objection = left.isStreaming() || right.isStreaming()
                ? "a stream has no splits to sample"
                : TaskEngine.objection(left.sparkSession().sparkContext().getConf());
        if (objection != null) {
            throw new InvalidJoinException(objection + "; use Spark's own aggregation");
        }
        try (JoinEngine coordinator = JoinEngine.builder().threads(1).build()) {
            ClusterAggregation run = description.unread(coordinator, settings);
            ClusterRounds rounds = new ClusterRounds(description, run, left, right);
            try {
                return run.coordinate(rounds.splits.blocks(), rounds, listener);
            } finally {
                if (rounds.broadcast != null) {
                    rounds.broadcast.unpersist();
                }
            }
        }
    }

    /** Returns Spark's estimate of the size. */
    public static double bytes(Dataset<Row> frame) {
        return frame.queryExecution().optimizedPlan().stats().sizeInBytes().doubleValue();
    }

    @Override
    public Optional<List<ClusterAggregation.Partial>> run(Map<Long, Integer> groups, Duration timeLeft) {
        if (!timeLeft.isPositive()) {
            return Optional.empty();
        }
        JavaFutureAction<List<ClusterAggregation.Partial>> job =
                tasks(splits.read(groups)).collectAsync();
        try {
            return Optional.of(job.get(
                    Math.min(TimeUnit.MILLISECONDS.convert(timeLeft), TimeUnit.DAYS.toMillis(365)),
                    TimeUnit.MILLISECONDS));
        } catch (TimeoutException late) {
            return Optional.empty();
        } catch (InterruptedException interrupt) {
            Thread.currentThread().interrupt();
            throw new CancellationException("the aggregation was cancelled");
        } catch (ExecutionException failed) {
            Throwable cause = requireNonNullElse(failed.getCause(), failed);
            throw cause.getCause() instanceof TenonException own
                    ? own
                    : new TenonException("a round of the aggregation failed: " + cause.getMessage(), cause);
        } finally {
            job.cancel(true);
        }
    }

    private JavaRDD<ClusterAggregation.Partial> tasks(Dataset<Row> sample) {
        // Copies, so that the tasks do not capture this object.
        AggregationTask sent = description;
        TaskEngine engines = engine;
        if (broadcasts) {
            broadcast = broadcast != null
                    ? broadcast
                    : JavaSparkContext.fromSparkContext(other.sparkSession().sparkContext())
                            .broadcast(other.queryExecution().executedPlan().executeCollect());
            Broadcast<InternalRow[]> whole = broadcast;
            return rows(sample)
                    .mapPartitions(rows -> List.of(sent.aggregate(
                                    engines, rows, Arrays.asList(whole.value()).iterator()))
                            .iterator());
        }
        // Spark keeps the files of a shuffle while its RDD lives, so the other side is shuffled once.
        shuffled = shuffled != null ? shuffled : shuffle(other, sent.whole());
        return shuffle(sample, sent.sampled())
                .zipPartitions(
                        shuffled,
                        (rows, whole) ->
                                List.of(sent.aggregate(engines, rows, whole)).iterator());
    }

    /** An adaptive plan would run the shuffle here and now, beyond the reach of a time limit; so the exchange is made by hand. */
    private JavaRDD<InternalRow> shuffle(Dataset<Row> frame, JoinSide side) {
        SparkPlan plan = frame.queryExecution().executedPlan();
        RepartitionByExpression wanted =
                (RepartitionByExpression) frame.repartition(partitions, requireNonNull(keys.get(side)))
                        .queryExecution()
                        .analyzed();
        return new ShuffleExchangeExec(
                        new HashPartitioning(wanted.partitionExpressions(), partitions),
                        plan,
                        REPARTITION_BY_NUM$.MODULE$,
                        Option.empty(),
                        false)
                .execute()
                .toJavaRDD();
    }

    private static JavaRDD<InternalRow> rows(Dataset<Row> frame) {
        return frame.queryExecution().toRdd().toJavaRDD();
    }

    private static Dataset<Row> select(Dataset<Row> frame, List<Integer> ordinals) {
        return ShuffleKeys.byPosition(frame)
                .select(ordinals.stream()
                        .map(ordinal -> functions.col(ShuffleKeys.name(ordinal)))
                        .toArray(Column[]::new));
    }
}
