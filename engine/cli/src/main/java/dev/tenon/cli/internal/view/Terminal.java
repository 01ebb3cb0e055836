package dev.tenon.cli.internal.view;

import java.util.function.Supplier;
import org.jline.utils.AttributedString;

/**
 * The terminal that a standard stream is.
 *
 * @param size asked anew for each drawing, since the window may change
 * @param movesCursor whether it obeys escape sequences
 */
public record Terminal(Supplier<Size> size, boolean movesCursor, boolean hasColour) {
    public record Size(int columns, int rows) {}

    String render(AttributedString line) {
        return hasColour ? line.toAnsi() : line.toString();
    }
}
