package dev.tenon.memory;

/** A join could not be run or finished. The message names the cause and the remedy. */
public class TenonException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public TenonException(String message) {
        super(message);
    }

    public TenonException(String message, Throwable cause) {
        super(message, cause);
    }
}
