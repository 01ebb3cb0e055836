package dev.tenon.perf.internal.measure;

/** What contenders must agree on: the number of rows, and a sum over them modulo 2^64. */
public record Answer(long count, long sum) {
    public static final Answer EMPTY = new Answer(0, 0);

    /** The answer of a run that stores its rows without reading them. */
    public static Answer ofCount(long count) {
        return new Answer(count, 0);
    }

    public Answer plus(Answer other) {
        return new Answer(count + other.count, sum + other.sum);
    }

    public void require(Answer expected, String contender) {
        if (!equals(expected)) {
            throw new BenchmarkException(contender + " gave " + this + " in place of " + expected);
        }
    }

    @Override
    public String toString() {
        return "count " + count + " and sum " + sum;
    }
}
