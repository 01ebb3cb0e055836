package dev.tenon.spark.internal.task;

import java.util.Collections;
import java.util.Iterator;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.execution.joins.EmptyHashedRelation$;
import org.apache.spark.sql.execution.joins.HashedRelation;
import org.apache.spark.sql.execution.joins.LongHashedRelation;
import org.apache.spark.sql.execution.joins.ValueRowWithKeyIndex;
import scala.jdk.javaapi.CollectionConverters;

/** Reads the rows back out of Spark's broadcast, which stays as it is so that partition pruning can share it. */
public final class BroadcastRows {
    private BroadcastRows() {}

    public static Iterator<InternalRow> of(HashedRelation shared) {
        if (shared instanceof EmptyHashedRelation$) {
            return Collections.emptyIterator();
        }
        HashedRelation own = shared.asReadOnlyCopy();
        // Of Spark's two kinds of relation with rows, each has only one of these ways to list its rows.
        return CollectionConverters.asJava(
                own instanceof LongHashedRelation
                        ? own.keys().flatMap(key -> own.get(key.getLong(0)))
                        : own.valuesWithKeyIndex().map(ValueRowWithKeyIndex::getValue));
    }
}
