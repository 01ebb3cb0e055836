package dev.tenon.cli.internal.view;

import dev.tenon.engine.Snapshot;

/**
 * What intervals promise.
 *
 * @param anytime whether they hold at all moments of a run at once
 */
public record IntervalLevel(double confidence, boolean anytime) {
    public static IntervalLevel of(Snapshot snapshot) {
        return new IntervalLevel(snapshot.confidence(), snapshot.isAnytime());
    }

    /** Goes through all groups, unless the snapshot is at this level already. */
    public Snapshot applyTo(Snapshot snapshot) {
        Snapshot leveled = snapshot.confidence() == confidence ? snapshot : snapshot.atConfidence(confidence);
        return leveled.isAnytime() == anytime ? leveled : leveled.asAnytime(anytime);
    }

    /** Spells "95% interval" or "99% anytime interval". */
    public String label() {
        return Figures.confidence(confidence) + (anytime ? " anytime" : "") + " interval";
    }
}
