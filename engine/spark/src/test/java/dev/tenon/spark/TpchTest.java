package dev.tenon.spark;

import static org.assertj.core.api.Assertions.assertThat;

import io.trino.tpch.TpchEntity;
import io.trino.tpch.TpchTable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.Encoders;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The joins of TPC-H's queries at scale 0.01. Amounts are decimals, so that sums do not depend on the rows' order. */
class TpchTest extends WithSpark {
    @TempDir
    static Path folder;

    static Stream<Arguments> queries() throws IOException {
        String[] queries = Files.readString(
                        Path.of(System.getProperty("tenon.root"), "engine/spark/src/test/resources/tpch-joins.sql"))
                .split(";\\s*");
        return Stream.of(queries).flatMap(sql -> Stream.of("-1", "100k").map(bytes -> Arguments.of(sql, bytes)));
    }

    @ParameterizedTest
    @MethodSource("queries")
    void givesSparksRows(String sql, String broadcastBytes) {
        TpchTable.getTables().forEach(this::load);
        spark.conf().set(BROADCAST_BYTES, broadcastBytes);
        assertThat(Plans.metric(compareOnTenon(sql), "numOutputRows")).isPositive();
    }

    private <E extends TpchEntity> void load(TpchTable<E> table) {
        Path files = folder.resolve(table.getTableName());
        String schema = table.getColumns().stream()
                .map(column -> column.getColumnName()
                        + switch (column.getType().getBase()) {
                            case IDENTIFIER -> " long";
                            case INTEGER -> " int";
                            case DATE -> " date";
                            case DOUBLE -> " decimal(15,2)";
                            case VARCHAR -> " string";
                        })
                .collect(Collectors.joining(","));
        if (!Files.exists(files)) {
            List<String> lines = new ArrayList<>();
            table.createGenerator(0.01, 1, 1).forEach(row -> lines.add(row.toLine()));
            spark.read()
                    .schema(schema)
                    .option("sep", "|")
                    .csv(spark.createDataset(lines, Encoders.STRING()))
                    .write()
                    .parquet(files.toString());
        }
        spark.read().schema(schema).parquet(files.toString()).createOrReplaceTempView(table.getTableName());
    }
}
