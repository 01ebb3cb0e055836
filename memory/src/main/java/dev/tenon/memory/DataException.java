package dev.tenon.memory;

/** An input holds something that cannot be read or computed with, or could not be read at all. */
public final class DataException extends TenonException {
    private static final long serialVersionUID = 1;

    public DataException(String message) {
        super(message);
    }

    public DataException(String message, Throwable cause) {
        super(message, cause);
    }
}
