package dev.tenon.perf.internal.measure;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Times contenders in turn, so that a slow spell of the machine hits them all, and checks every answer.
 *
 * @param runs the timed laps of each contender
 * @param joinsPerLap more than one where a single join is too short to time
 * @param warmUpSeconds how long each contender runs first, one lap at least: a JIT needs time as well as calls
 */
public record Race(int runs, int joinsPerLap, double warmUpSeconds) {
    /** Returns each contender's best lap, by name. */
    public Map<String, Lap> run(List<Contender> contenders, Answer expected) {
        for (Contender contender : contenders) {
            double seconds = 0;
            do {
                seconds += lap(contender, expected).seconds() * joinsPerLap;
            } while (seconds < warmUpSeconds);
        }
        Map<String, Lap> best = new LinkedHashMap<>();
        for (int round = 0; round < runs; round++) {
            // The order alternates, or one contender would always inherit the pages that another has just faulted in.
            for (Contender contender : round % 2 == 0 ? contenders : contenders.reversed()) {
                best.merge(contender.name(), lap(contender, expected), Lap::faster);
            }
        }
        return best;
    }

    private Lap lap(Contender contender, Answer expected) {
        long startNs = System.nanoTime();
        for (int join = 0; join < joinsPerLap; join++) {
            contender.run().get().require(expected, contender.name());
        }
        double seconds = (System.nanoTime() - startNs) / 1e9;
        return new Lap(seconds / joinsPerLap, contender.statistics().get().map(Details::of));
    }
}
