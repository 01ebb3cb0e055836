package dev.tenon.cli.internal;

import java.nio.file.Path;

/** Options that parse, but cannot be carried out. The message names the remedy. */
final class WrongCall extends RuntimeException {
    private static final long serialVersionUID = 1;

    WrongCall(String message) {
        super(message);
    }

    static WrongCall cannotWrite(Path file, String problem) {
        return new WrongCall("cannot write " + file + ": " + problem);
    }
}
