package dev.tenon.perf.internal.kernel;

import dev.tenon.memory.Table;
import java.util.List;

/** The two sides of a join. The key columns come first, under the same names on both. */
public record Inputs(Table probe, Table build, List<String> keys) {
    /** Returns the SQL for the count and the sum, over tables named probe and build. */
    public String totalsQuery() {
        return query("count(*), sum(probe.payload + build.payload)");
    }

    /** Returns the SQL for some rows, in the form that {@link FirstRows} checks. */
    public String firstRowsQuery(long rows) {
        return query(keys.getFirst() + ", probe.payload, build.payload") + " LIMIT " + rows;
    }

    /** Returns the SQL for the mean of both payloads, after an empty label. */
    public String averageQuery() {
        return query("'', avg(build.payload + probe.payload)");
    }

    String rowsQuery() {
        return query("*");
    }

    private String query(String columns) {
        return "SELECT " + columns + " FROM probe JOIN build USING (" + String.join(", ", keys) + ")";
    }
}
