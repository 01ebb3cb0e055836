package dev.tenon.spark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tenon.spark.internal.Scala;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Gives each test a session of its own, in one local Spark with the plug-in. */
abstract class WithSpark {
    static final String BROADCAST_BYTES = "spark.sql.autoBroadcastJoinThreshold";
    static final String ADAPTIVE = "spark.sql.adaptive.enabled";

    private static final SparkSession ROOT = SparkSession.builder()
            .master("local[2,2]")
            .config("spark.driver.host", "127.0.0.1")
            .config("spark.ui.enabled", false)
            .config("spark.sql.extensions", TenonExtensions.class.getName())
            .config("spark.sql.shuffle.partitions", 3)
            .config("spark.sql.warehouse.dir", "target/warehouse")
            .config("spark.unsafe.exceptionOnMemoryLeak", true)
            .getOrCreate();

    final SparkSession spark = ROOT.newSession();

    /** Runs a query with the plug-in off and on, compares the rows, and returns the second run. */
    Dataset<Row> compare(String sql) {
        spark.conf().set("spark.tenon.enabled", false);
        Dataset<Row> off = spark.sql(sql);
        List<String> expected = sorted(off);
        assertThat(Plans.nodes(off, "Tenon")).isEmpty();
        spark.conf().set("spark.tenon.enabled", true);
        Dataset<Row> on = spark.sql(sql);
        assertThat(sorted(on)).as(sql).isEqualTo(expected);
        return on;
    }

    /** Also asserts that Tenon ran every join. */
    Dataset<Row> compareOnTenon(String sql) {
        Dataset<Row> ran = compare(sql);
        assertThat(Plans.nodes(ran, "Join"))
                .as(sql)
                .isNotEmpty()
                .allMatch(node -> node.nodeName().startsWith("Tenon"));
        return ran;
    }

    void view(String name, long rows, int splits, String... columns) {
        spark.range(0, rows, 1, splits).selectExpr(columns).createOrReplaceTempView(name);
    }

    private static List<String> sorted(Dataset<Row> frame) {
        return frame.collectAsList().stream()
                .map(row -> Arrays.deepToString(Scala.list(row.toSeq()).toArray()))
                .sorted()
                .toList();
    }
}
