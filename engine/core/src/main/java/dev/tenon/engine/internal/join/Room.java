package dev.tenon.engine.internal.join;

import dev.tenon.memory.internal.Grant;

/**
 * The memory that a join may fill with rows and tables. It starts small, and grows by promises from the engine's budget,
 * so concurrent joins share the limit without knowing their sizes: one that is refused spills. Thread-safe.
 */
public final class Room {
    private final Promise promise;
    private final long takenBytes;
    private final int ways;

    private static final class Promise {
        final Grant grant;
        final long ceiling;
        volatile long bytes;

        Promise(Grant grant, long bytes, long ceiling) {
            this.grant = grant;
            this.bytes = bytes;
            this.ceiling = ceiling;
        }

        synchronized boolean growTo(long wanted) {
            // An eighth more than was asked, so that a growing join does not come back for every batch.
            return wanted <= bytes
                    || (wanted <= ceiling && (tryTotal(Math.min(wanted + wanted / 8, ceiling)) || tryTotal(wanted)));
        }

        private boolean tryTotal(long total) {
            boolean promised = grant.tryPromise(total - bytes);
            if (promised) {
                bytes = total;
            }
            return promised;
        }
    }

    /** Makes the room of a join that has been promised its least already. */
    Room(Run run) {
        this(
                new Promise(
                        run.workspace().grant(),
                        run.sizes().leastRoomBytes(),
                        run.sizes().roomBytes()),
                0,
                1);
    }

    private Room(Promise promise, long takenBytes, int ways) {
        this.promise = promise;
        this.takenBytes = takenBytes;
        this.ways = ways;
    }

    /** Makes sure of that many bytes in all, or returns false. */
    public boolean holds(long bytes) {
        long total = takenBytes + Math.min(bytes, promise.ceiling + 1) * ways;
        return total <= promise.bytes || promise.growTo(total);
    }

    /** Returns what the room could grow to right now. */
    public long most() {
        return Math.max(0, Math.min(promise.ceiling, promise.bytes + promise.grant.promisable()) - takenBytes) / ways;
    }

    /** Makes sure of as much as it can, up to the bytes wanted, and returns that. */
    public long take(long wanted) {
        long bytes = Math.min(wanted, most());
        while (bytes > 0 && !holds(bytes)) {
            bytes /= 2;
        }
        return bytes;
    }

    /** Returns what is left beside that many bytes. */
    public Room beside(long bytes) {
        return new Room(promise, takenBytes + bytes * ways, ways);
    }

    /** Returns one of that many equal shares. */
    public Room share(int shares) {
        return new Room(promise, takenBytes, ways * shares);
    }
}
