package dev.tenon.engine.internal.online;

/**
 * How a variance depends on the shares f and g that have been read of the first and the second sampled side:
 *
 * <pre>
 * first (1/f - 1) + second (1/g - 1) + both (1/f - 1) (1/g - 1)
 * </pre>
 */
record Spread(double first, double second, double both) {
    static final Spread NONE = new Spread(0, 0, 0);

    double at(double f, double g) {
        return first * (1 / f - 1) + second * (1 / g - 1) + both * (1 / f - 1) * (1 / g - 1);
    }

    Spread plus(Spread other, double weight) {
        return new Spread(first + weight * other.first, second + weight * other.second, both + weight * other.both);
    }
}
