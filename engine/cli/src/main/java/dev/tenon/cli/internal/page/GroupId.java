package dev.tenon.cli.internal.page;

import dev.tenon.cli.internal.view.Figures;
import dev.tenon.engine.Snapshot;
import java.util.HexFormat;
import java.util.Optional;

/** Names a group in every snapshot, and in every run, by a 64-bit FNV-1a hash of its key. It is short however long the key. */
record GroupId(long hash) {
    private static final long OFFSET_BASIS = 0xcbf29ce484222325L;
    private static final long PRIME = 0x100000001b3L;

    static GroupId of(Snapshot.Group group) {
        long hash = OFFSET_BASIS;
        for (Object value : group.key()) {
            String text = value == null ? "" : Figures.inFull(value);
            for (int at = 0; at < text.length(); at++) {
                hash = (hash ^ text.charAt(at)) * PRIME;
            }
            // No character has these values, so columns cannot run together, nor null be taken for empty text.
            hash = (hash ^ (value == null ? -1 : -2)) * PRIME;
        }
        return new GroupId(hash);
    }

    static Optional<GroupId> parse(String text) {
        return text.matches("[0-9a-f]{16}")
                ? Optional.of(new GroupId(HexFormat.fromHexDigitsToLong(text)))
                : Optional.empty();
    }

    boolean names(Snapshot.Group group) {
        return equals(of(group));
    }

    @Override
    public String toString() {
        return HexFormat.of().toHexDigits(hash);
    }
}
