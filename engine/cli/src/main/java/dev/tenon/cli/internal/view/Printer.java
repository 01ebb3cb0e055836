package dev.tenon.cli.internal.view;

import java.io.Writer;
import java.util.function.Consumer;

/** Gathers text into pieces that are worth a system call, so that a large result is never in memory whole. */
public final class Printer extends Writer {
    private static final int PIECE_CHARS = 1 << 15;

    private final Consumer<String> out;
    private final StringBuilder pending = new StringBuilder();

    public Printer(Consumer<String> out) {
        this.out = out;
    }

    void print(String text) {
        pending.append(text);
        // Half of a surrogate pair cannot be encoded.
        if (pending.length() >= PIECE_CHARS && !Character.isHighSurrogate(pending.charAt(pending.length() - 1))) {
            flush();
        }
    }

    void line(String text) {
        print(text + "\n");
    }

    @Override
    public void write(char[] text, int start, int length) {
        print(new String(text, start, length));
    }

    @Override
    public void flush() {
        String piece = pending.toString();
        pending.setLength(0);
        out.accept(piece);
    }

    @Override
    public void close() {
        flush();
    }
}
