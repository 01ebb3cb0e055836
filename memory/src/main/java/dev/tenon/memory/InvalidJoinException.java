package dev.tenon.memory;

/** The join is wrong as it was asked for: a missing file, an unknown column, types that cannot be compared. */
public final class InvalidJoinException extends TenonException {
    private static final long serialVersionUID = 1;

    public InvalidJoinException(String message) {
        super(message);
    }
}
