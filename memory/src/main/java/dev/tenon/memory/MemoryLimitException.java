package dev.tenon.memory;

/** The engine's memory limit, or the operating system, refused memory that the join needs. */
public final class MemoryLimitException extends TenonException {
    private static final long serialVersionUID = 1;

    public MemoryLimitException(String message) {
        super(message);
    }
}
