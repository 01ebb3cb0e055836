package dev.tenon.memory;

/** Receives one worker's share of a result. Calls come one at a time, though not always from the same thread. */
@FunctionalInterface
public interface BatchSink {
    /** Takes rows that are valid until this call returns. */
    void accept(Batch batch);
}
