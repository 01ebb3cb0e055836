package dev.tenon.perf.internal.measure;

/** A contender failed, or gave a wrong result. */
public final class BenchmarkException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public BenchmarkException(String message) {
        super(message);
    }

    public BenchmarkException(String contender, Exception cause) {
        super(contender + " failed: " + cause.getMessage(), cause);
    }
}
