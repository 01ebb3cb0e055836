package dev.tenon.cli.internal;

import java.util.List;
import java.util.stream.Collectors;

/** Spells a call as it would be typed into a POSIX shell. */
final class ShellWords {
    private ShellWords() {}

    static String of(List<String> arguments) {
        return arguments.stream()
                .map(word -> word.matches("[\\w%+,./:=@-]+") ? word : "'" + word.replace("'", "'\\''") + "'")
                .collect(Collectors.joining(" ", "tenon ", ""));
    }
}
