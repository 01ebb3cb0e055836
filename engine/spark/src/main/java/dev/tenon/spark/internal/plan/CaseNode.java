package dev.tenon.spark.internal.plan;

import java.util.List;
import org.apache.spark.sql.execution.SparkPlan;
import org.jspecify.annotations.Nullable;

/** A node of a physical plan. Spark copies, compares and prints nodes by their fields, as Scala's case classes list them. */
@SuppressWarnings("serial") // A node travels only between JVMs of one application.
abstract class CaseNode extends SparkPlan {
    /** Returns the arguments of the one constructor, in their order. */
    abstract List<Object> fields();

    @Override
    public final int productArity() {
        return fields().size();
    }

    @Override
    public final Object productElement(int index) {
        return fields().get(index);
    }

    @Override
    public final boolean canEqual(Object other) {
        return getClass().isInstance(other);
    }

    @Override
    public final boolean equals(@Nullable Object other) {
        return other instanceof CaseNode node && canEqual(node) && fields().equals(node.fields());
    }

    @Override
    public final int hashCode() {
        return fields().hashCode();
    }
}
