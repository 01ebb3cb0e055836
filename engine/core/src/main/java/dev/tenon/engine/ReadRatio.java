package dev.tenon.engine;

/**
 * How many rows an early algorithm reads of one input for how many of the other, while both have rows to give. Equal
 * shares give the most rows early, and favouring the build side gives the shortest total time.
 *
 * @param build the share of the smaller input, or of the one that is declared unique: see {@link JoinPlan#buildsLeft}
 * @param probe the share of the other
 */
public record ReadRatio(int build, int probe) {
    public ReadRatio {
        if (build < 0 || probe < 0 || (build == 0 && probe == 0)) {
            throw new IllegalArgumentException(
                    "a read ratio takes two shares, not negative and not both 0, unlike " + build + ":" + probe);
        }
    }
}
