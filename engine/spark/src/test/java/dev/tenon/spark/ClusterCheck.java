package dev.tenon.spark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tenon.engine.Estimate;
import dev.tenon.engine.Snapshot;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.api.java.function.FilterFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;

/** The application that {@code bin/tenon-cluster} submits. It kills an executor in the middle of each computation. */
public final class ClusterCheck {
    private static final long SHOPS = 1_500_000;
    private static final long SALES = 3 * SHOPS;

    private ClusterCheck() {}

    public static void main(String[] arguments) {
        try (SparkSession spark = SparkSession.builder().getOrCreate()) {
            Dataset<Row> shops = spark.range(0, SHOPS, 1, 4).selectExpr("id k", "2 * id y");
            Dataset<Row> sales = spark.range(0, SALES, 1, 8).selectExpr("id % " + SHOPS + " k", "id x");
            long sum = SALES * (SALES - 1) / 2 + 3 * SHOPS * (SHOPS - 1);

            Path joinVictim = Path.of(arguments[0], "killed-in-join");
            Dataset<Row> joined =
                    sales.join(shops, "k").filter(killer(joinVictim, 1_000_000)).selectExpr("count(*)", "sum(x + y)");
            assertThat(joined.collectAsList()).containsExactly(RowFactory.create(SALES, sum));
            assertThat(Plans.metric(joined, "spillSize")).isPositive();
            assertThat(joinVictim).exists();
            IO.println("The join spilled, lost an executor, and is right.");

            Path roundVictim = Path.of(arguments[0], "killed-in-round");
            Path notYet = Files.createFile(roundVictim);
            List<Snapshot> seen = new ArrayList<>();
            Snapshot last = SparkAggregation.of(
                            sales.filter(killer(roundVictim, 100_000)), shops, "count(*)", "sum(x + y)")
                    .on("k")
                    .run(snapshot -> {
                        seen.add(snapshot);
                        if (seen.size() == 2) {
                            assertThat(notYet.toFile().delete()).isTrue();
                        }
                    });
            assertThat(last.groups().getFirst().values().stream().map(Estimate::value))
                    .containsExactly(SALES, BigDecimal.valueOf(sum));
            assertThat(seen).hasSizeGreaterThan(2);
            assertThat(roundVictim).exists();
            IO.println("The aggregate gave " + seen.size() + " snapshots, lost an executor, and is right.");
        } catch (IOException failed) {
            throw new UncheckedIOException(failed);
        }
    }

    /** Passes every row. The first executor to meet the given key while the file is absent makes it, and dies at once. */
    private static FilterFunction<Row> killer(Path file, long key) {
        String name = file.toString();
        return row -> {
            if (row.getLong(0) == key && new File(name).createNewFile()) {
                Runtime.getRuntime().halt(137);
            }
            return true;
        };
    }
}
