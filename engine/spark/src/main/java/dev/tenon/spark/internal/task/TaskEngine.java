package dev.tenon.spark.internal.task;

import dev.tenon.engine.JoinEngine;
import dev.tenon.engine.JoinOperator;
import dev.tenon.engine.JoinStatistics;
import dev.tenon.memory.MachineProfile;
import dev.tenon.memory.Schema;
import dev.tenon.memory.TenonException;
import dev.tenon.spark.internal.LogText;
import java.io.File;
import java.io.Serializable;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkEnv;
import org.apache.spark.SparkThrowable;
import org.apache.spark.TaskContext;
import org.apache.spark.network.util.JavaUtils;
import org.apache.spark.shuffle.FetchFailedException;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.unsafe.Platform;
import org.jspecify.annotations.Nullable;

/**
 * Gives one join in one task its memory and its spill folder. It works on the task's thread.
 *
 * @param maxBytes the user's limit for a join
 * @param cores those of an executor, or 0 if it has all of its machine's
 * @param joins how many joins share the task
 */
public record TaskEngine(long maxBytes, int cores, int joins) implements Serializable {
    private static final String MEMORY_LIMIT = "spark.tenon.memoryLimit";
    private static final long MIN_BYTES = 8 << 20;

    /** The rest of a task's fair share is left to the operators around its joins. */
    private static final double SHARE_OF_TASK = 0.6;

    /** The executor's operators share one engine, so that pages pass from task to task. Faulting them in costs more than joining on them. */
    private static @Nullable JoinEngine shared;

    public static TaskEngine of(SparkSession session, int joins) {
        SparkContext context = session.sparkContext();
        int cores = context.isLocal() ? context.taskScheduler().defaultParallelism() : executorCores(context.getConf());
        return new TaskEngine(limit(session.conf().get(MEMORY_LIMIT, "1p")), cores, joins);
    }

    /** Returns the cores of a cluster's executor, or 0 if it has all of its machine's. */
    public static int executorCores(SparkConf conf) {
        // Only Spark's own cluster manager gives an executor all cores. YARN and Kubernetes give it one.
        String master = conf.get("spark.master", "");
        return conf.getInt(
                "spark.executor.cores", master.startsWith("spark://") || master.startsWith("local-cluster") ? 0 : 1);
    }

    /** Returns why no task of this application may run Tenon, or null. */
    public static @Nullable String objection(SparkConf conf) {
        return conf.getBoolean("spark.io.encryption.enabled", false)
                ? "spark.io.encryption.enabled is set, and Tenon does not encrypt what it spills"
                : null;
    }

    private static long limit(String text) {
        try {
            long bytes = JavaUtils.byteStringAsBytes(text);
            if (bytes >= MIN_BYTES) {
                return bytes;
            }
        } catch (NumberFormatException malformed) {
            // Refused below, with the setting's name.
        }
        throw new IllegalArgumentException(MEMORY_LIMIT + " must be a size of at least 8m, not " + LogText.quote(text));
    }

    /** Adds a run's figures to its task's. */
    public static void report(TaskContext task, JoinStatistics run) {
        task.taskMetrics().incPeakExecutionMemory(run.peakMemoryBytes());
        task.taskMetrics().incDiskBytesSpilled(run.spillBytesWritten());
    }

    /** Spark tells a lost shuffle or a user's error by the class of what its own code threw, which Tenon wraps if it is checked. */
    public static <T> T unwrapping(Supplier<T> call) {
        try {
            return call.get();
        } catch (TenonException wrapped) {
            if (wrapped.getCause() instanceof SparkThrowable || wrapped.getCause() instanceof FetchFailedException) {
                Platform.throwException(wrapped.getCause());
            }
            throw wrapped;
        }
    }

    /** Returns an engine for the current task alone, which the caller closes. */
    public JoinEngine open() {
        TaskContext task = TaskContext.get();
        TaskMemory memory = new TaskMemory(task);
        return JoinEngine.builder()
                .threads(1)
                .memoryPool(memory)
                .memoryLimit(limit(task, memory))
                .spillFolder(folder(task))
                .build();
    }

    /** Starts an operator in the current task. */
    JoinOperator open(Schema left, Schema right, Consumer<JoinOperator.Builder> describe) {
        TaskContext task = TaskContext.get();
        TaskMemory memory = new TaskMemory(task);
        JoinOperator.Builder builder = shared(memory)
                .operator(left, right)
                .memoryPool(memory)
                .memoryLimit(limit(task, memory))
                .spillFolder(folder(task));
        describe.accept(builder);
        JoinOperator join = builder.open();
        memory.revokeFrom(join);
        return join;
    }

    private long limit(TaskContext task, TaskMemory memory) {
        double share = Math.min(
                1,
                task.cpuAmount().doubleValue()
                        / (cores > 0 ? cores : MachineProfile.detect().cores()));
        return Math.clamp(
                (long) (SHARE_OF_TASK * share * (double) memory.executorBytes() / joins), MIN_BYTES, maxBytes);
    }

    private static Path folder(TaskContext task) {
        File[] folders = SparkEnv.get().blockManager().diskBlockManager().localDirs();
        return folders[Math.floorMod(task.taskAttemptId(), folders.length)].toPath();
    }

    private static synchronized JoinEngine shared(TaskMemory memory) {
        shared = shared != null
                ? shared
                : JoinEngine.builder()
                        .threads(1)
                        .memoryLimit(Math.max(MIN_BYTES, (long) (SHARE_OF_TASK * (double) memory.executorBytes())))
                        .build();
        return shared;
    }
}
