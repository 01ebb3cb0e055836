package dev.tenon.engine.internal.plan;

import java.util.Arrays;

/**
 * What a few thousand keys of one side say about the rest.
 *
 * @param repeatedShare the share of the sampled rows whose key another sampled row has too
 */
public record Sample(double repeatedShare) {
    /** For a side that cannot be sampled, or is not worth it. */
    public static final Sample NONE = new Sample(0);

    public static Sample of(long[] words) {
        Arrays.sort(words);
        int repeated = 0;
        for (int i = 0; i < words.length; i++) {
            repeated +=
                    (i > 0 && words[i - 1] == words[i]) || (i + 1 < words.length && words[i + 1] == words[i]) ? 1 : 0;
        }
        return words.length == 0 ? NONE : new Sample((double) repeated / words.length);
    }

    public boolean hasDuplicates() {
        return repeatedShare > 0;
    }

    /** Keys that repeat within a sample are few enough to stay in the cache. This tells whether most rows have one. */
    public boolean isSkewed() {
        return repeatedShare > 0.5;
    }
}
