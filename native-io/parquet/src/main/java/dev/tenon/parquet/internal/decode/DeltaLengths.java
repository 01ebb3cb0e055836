package dev.tenon.parquet.internal.decode;

/** DELTA_LENGTH_BYTE_ARRAY: all lengths as {@link Deltas}, then all bytes. */
final class DeltaLengths implements Decoder {
    private final Deltas sizes;
    private final PageBytes page;

    DeltaLengths(PageBytes page) {
        this.sizes = Deltas.before(page);
        this.page = page;
    }

    @Override
    public void decode(long[] addresses, long[] lengths, int count) {
        sizes.decode(lengths, lengths, count);
        for (int i = 0; i < count; i++) {
            addresses[i] = page.take(lengths[i]);
        }
    }
}
