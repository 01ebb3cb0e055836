package dev.tenon.perf.internal.online;

import dev.tenon.memory.internal.text.Spelling;
import dev.tenon.perf.internal.suite.SsbCommand;
import java.util.LinkedHashMap;
import java.util.Map;

/** The SQL queries whose intervals are checked. */
public enum QueryCase {
    STAR("""
            SELECT count(*) AS "count", sum(arr_delay) AS "sum", avg(arr_delay) AS "avg", sum(seats * distance) / sum(air_time) AS ratio
            FROM flights JOIN planes USING (tailnum) JOIN airlines USING (carrier) JOIN airports ON dest = faa
            WHERE alt < 1000 AND airlines.name <> 'Envoy Air'"""),
    STAR_GROUPS("""
            SELECT airlines.name, count(*) AS "count", sum(arr_delay) AS "sum", avg(arr_delay) AS "avg"
            FROM flights JOIN planes USING (tailnum) JOIN airlines USING (carrier) JOIN airports ON dest = faa
            WHERE alt < 1000 GROUP BY 1"""),
    LEFT("""
            SELECT count(seats) AS "count", sum(coalesce(seats, 100) * distance) AS "sum", avg(arr_delay) AS "avg"
            FROM flights LEFT JOIN planes USING (tailnum)"""),
    ANTI("""
            SELECT count(*) AS "count", sum(distance) AS "sum", avg(arr_delay) AS "avg"
            FROM flights ANTI JOIN planes USING (tailnum)"""),
    /** The Star Schema Benchmark's queries. */
    SSB("");

    private final String sql;

    QueryCase(String sql) {
        this.sql = sql;
    }

    /** Returns each query by its name. */
    Map<String, String> queries() {
        Map<String, String> named = new LinkedHashMap<>();
        if (this == SSB) {
            SsbCommand.QUERIES.forEach(name -> named.put("ssb " + name, SsbCommand.text(name)));
        } else {
            named.put(Spelling.of(this), sql);
        }
        return named;
    }
}
