package dev.tenon.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.spark.SparkEnv;
import org.apache.spark.api.java.JavaFutureAction;
import org.apache.spark.api.java.function.ForeachFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF2;
import org.apache.spark.sql.types.DataTypes;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A join's life in a task. Spark fails a task that ends with memory still charged. */
class TaskTest extends WithSpark {
    private static final AtomicBoolean JOINING = new AtomicBoolean();

    @BeforeEach
    void tables() {
        view("l", 400_000, 2, "id k", "repeat(string(id), 8) a");
        view("r", 500_000, 2, "id + 9 k", "repeat(string(id), 9) b");
        spark.conf().set(BROADCAST_BYTES, -1);
        spark.conf().set("spark.tenon.memoryLimit", "8m");
    }

    @AfterEach
    void freesEverything() throws Exception {
        while (SparkEnv.get().memoryManager().executionMemoryUsed() > 0
                || !openSpillFiles().isEmpty()) {
            // A killed task ends after its job has. The test's timeout bounds this.
            Thread.sleep(20);
        }
    }

    @Test
    void spillsWithinItsLimitAndReportsIt() {
        Dataset<Row> ran = compareOnTenon("select count(*), sum(hash(a, b)) from l full join r using (k)");
        assertThat(Plans.metric(ran, "numOutputRows")).isEqualTo(500_009);
        assertThat(Plans.metric(ran, "spillSize")).isPositive();
        assertThat(Plans.metric(ran, "joinTime")).isPositive();
        assertThat(Plans.metric(ran, "peakMemory")).isBetween(1L, 3L * (8 << 20));
    }

    @Test
    void endsEarlyUnderALimit() {
        assertThat(spark.sql("select * from l join r using (k)").takeAsList(3)).hasSize(3);
    }

    @Test
    void failsWithSparksOwnError() {
        assertThatThrownBy(() -> spark.sql(
                                "select * from l left join r on l.k = r.k and 1 / (length(a) - length(b) + 6) < 9")
                        .foreach((ForeachFunction<Row>) _ -> {}))
                .isInstanceOf(ArithmeticException.class)
                .hasMessageContaining("DIVIDE_BY_ZERO");
    }

    @Test
    void holdsChargedMemoryAndLocalFilesUntilItIsKilled() throws Exception {
        // One key makes 10^11 pairs, none of which passes.
        spark.udf()
                .register(
                        "never",
                        (UDF2<String, String, Boolean>) (_, _) -> {
                            JOINING.set(true);
                            return false;
                        },
                        DataTypes.BooleanType);
        JavaFutureAction<Long> job = spark.sql("select * from l join r on sign(l.k + 1) = sign(r.k) and never(a, b)")
                .toJavaRDD()
                .countAsync();
        while (!JOINING.get()) {
            Thread.sleep(20);
        }
        assertThat(SparkEnv.get().memoryManager().executionMemoryUsed()).isPositive();
        assertThat(openSpillFiles()).isNotEmpty();
        job.cancel(true);
    }

    @Test
    void refusesASenselessLimit() {
        spark.conf().set("spark.tenon.memoryLimit", "lots");
        assertThatThrownBy(() -> spark.sql("select * from l join r using (k)").count())
                .hasMessageContaining("spark.tenon.memoryLimit must be a size");
    }

    private static List<String> openSpillFiles() throws IOException {
        String folder =
                SparkEnv.get().blockManager().diskBlockManager().localDirs()[0].getCanonicalPath();
        List<String> open = new ArrayList<>();
        for (File descriptor : new File("/proc/self/fd").listFiles()) {
            try {
                open.add(Files.readSymbolicLink(descriptor.toPath()).toString());
            } catch (NoSuchFileException closedMeanwhile) {
                // It is not open, then.
            }
        }
        return open.stream()
                .filter(name -> name.startsWith(folder) && name.endsWith("(deleted)"))
                .toList();
    }
}
