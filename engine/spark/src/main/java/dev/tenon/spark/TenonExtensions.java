package dev.tenon.spark;

import dev.tenon.spark.internal.plan.ClaimJoins;
import dev.tenon.spark.internal.plan.ReplaceJoins;
import org.apache.spark.sql.SparkSessionExtensions;
import org.apache.spark.sql.SparkSessionExtensionsProvider;
import scala.runtime.BoxedUnit;

/** Runs a session's equi-joins on Tenon. Name this class in {@code spark.sql.extensions}. */
public final class TenonExtensions implements SparkSessionExtensionsProvider {
    public TenonExtensions() {}

    @Override
    public BoxedUnit apply(SparkSessionExtensions extensions) {
        extensions.injectPlannerStrategy(ClaimJoins::new);
        extensions.injectColumnar(_ -> new ReplaceJoins());
        return BoxedUnit.UNIT;
    }
}
