package dev.tenon.engine.internal.estimate;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** What a sample tells of one value of one group. */
sealed interface Approximation {
    Approximation NULL = new Known(null);

    @Nullable
    Object value();

    /** A key, a constant, or what follows from those. */
    record Known(@Nullable Object value) implements Approximation {}

    /**
     * A number whose error is, to the first order, that of a sum over the sample's cells.
     *
     * @param cells what each cell adds
     * @param rise what is added to the standard error above it, and {@code fall} below
     * @param rounding how far rounding may have moved it, or will move the exact value
     * @param freedom the degrees of freedom of its standard error
     */
    @SuppressWarnings("ArrayRecordComponent") // Nothing changes the cells, or compares them.
    record Linear(double estimate, double[] cells, double rise, double fall, double rounding, int freedom)
            implements Approximation {
        @Override
        public Object value() {
            return estimate;
        }

        /** Returns a function of this number, which has that value and that slope here. */
        Linear through(double value, double slope) {
            return new Linear(
                    value,
                    Arrays.stream(cells).map(cell -> slope * cell).toArray(),
                    Math.abs(slope) * (slope > 0 ? rise : fall),
                    Math.abs(slope) * (slope > 0 ? fall : rise),
                    Math.abs(slope) * rounding,
                    freedom);
        }

        /** Returns this number with the error of another added to its own. */
        Linear withErrorOf(Linear other) {
            double[] sums = new double[cells.length];
            Arrays.setAll(sums, cell -> cells[cell] + other.cells[cell]);
            return new Linear(
                    estimate,
                    sums,
                    rise + other.rise,
                    fall + other.fall,
                    rounding + other.rounding,
                    Math.min(freedom, other.freedom));
        }

        Linear roundedTo(double value, double unit) {
            return new Linear(value, cells, rise, fall, rounding + unit, freedom);
        }
    }

    /** A value whose error is unknown. {@code lacksData} tells whether a larger sample is sure to change that. */
    record Unsure(@Nullable Object value, String reason, boolean lacksData) implements Approximation {
        Unsure with(@Nullable Object other) {
            return new Unsure(other, reason, lacksData);
        }
    }
}
