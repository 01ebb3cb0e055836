package dev.tenon.accelerator.internal;

import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.vector.Upcoming;
import java.lang.foreign.MemorySegment;
import java.util.Objects;

/**
 * Copies slots that it finds by their tags, while it prefetches the next tags and slots. A slot starts with its word. Its tag
 * is bits 24 to 31 of the word's hash, or 1 if those are 0, and a vacant slot's tag is 0. It needs the {@link Accelerator}.
 */
public final class SlotFetch {
    /** A vacant slot came before any with the word's tag. */
    public static final byte ABSENT = 0;

    public static final byte HIT = 1;

    /** The slot that was copied holds another word. */
    public static final byte UNDECIDED = 2;

    /** So many tags and slots are readable from any home on. */
    public static final int WINDOW = 16;

    public static final int MIN_SLOT_BYTES = 32;

    private static final class Routine {
        static final MemorySegment ADDRESS = NativeLibrary.INSTANCE.routine("tenon_fetch_slots");
    }

    /**
     * Two arrays in open blocks.
     *
     * @param homes how many of the first slots a word can be hashed to
     */
    public record Slots(long tags, long first, long homes, long bytes, long seed) {}

    private SlotFetch() {}

    /** Copies a slot for each word, back to back from {@code copies} on, and returns the hits. It uses {@code scratch} up. */
    public static int fetch(
            Slots slots,
            long[] words,
            int count,
            Upcoming next,
            long[] scratch,
            byte[] outcomes,
            long copies,
            Pointers pointers) {
        assert slots.bytes >= MIN_SLOT_BYTES;
        Objects.checkFromIndexSize(0, count, Math.min(words.length, Math.min(scratch.length, outcomes.length)));
        Raw.covering(slots.tags, slots.homes + WINDOW);
        Raw.covering(slots.first, (slots.homes + WINDOW) * slots.bytes);
        Raw.covering(copies, count * slots.bytes);
        pointers.set(0, words)
                .set(1, scratch)
                .set(2, outcomes)
                .set(3, slots.tags)
                .set(4, copies)
                .set(5, next.addresses);
        return (int) NativeLibrary.call(
                Routine.ADDRESS, pointers, slots.bytes << Integer.SIZE | count, slots.first, slots.homes, slots.seed);
    }
}
