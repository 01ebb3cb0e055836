package dev.tenon.engine.internal.estimate;

import dev.tenon.memory.internal.scan.BlockPermutation;

/**
 * A two-way analysis of variance of a matrix of sums, with a row for each sample group of the first side and a column
 * for each of the second. Each mean square is scaled by the number of cells, so that it is in terms of the total.
 */
record Anova(double rows, double columns, double residual) {
    static Anova of(double[] cells) {
        int height = BlockPermutation.GROUPS;
        int width = cells.length / height;
        double[] rowMeans = new double[height];
        double[] columnMeans = new double[width];
        double mean = 0;
        for (int cell = 0; cell < cells.length; cell++) {
            rowMeans[cell / width] += cells[cell] / width;
            columnMeans[cell % width] += cells[cell] / height;
            mean += cells[cell] / cells.length;
        }
        double residual = 0;
        for (int cell = 0; cell < cells.length; cell++) {
            double left = cells[cell] - rowMeans[cell / width] - columnMeans[cell % width] + mean;
            residual += left * left;
        }
        return new Anova(
                (double) cells.length * width * squares(rowMeans, mean) / (height - 1),
                width == 1 ? 0 : (double) cells.length * height * squares(columnMeans, mean) / (width - 1),
                width == 1 ? 0 : cells.length * residual / (height - 1) / (width - 1));
    }

    /** Returns the variance of the matrix's total, when those shares of the two sides have been joined. */
    double variance(double f, double g) {
        double both = (1 - f) * (1 - g) * residual;
        return Math.max((1 - f) * rows + (1 - g) * columns - both, both);
    }

    /** Returns how that variance, for a total scaled up to the whole, would change with the shares. */
    VarianceComponents components(double f, double g) {
        double both = residual * f * g;
        return new VarianceComponents(
                Math.max(0, rows * f - both * (1 / g - 1)), Math.max(0, columns * g - both * (1 / f - 1)), both);
    }

    private static double squares(double[] values, double mean) {
        double sum = 0;
        for (double value : values) {
            sum += (value - mean) * (value - mean);
        }
        return sum;
    }
}
