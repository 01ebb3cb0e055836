package dev.tenon.engine.internal.ripple;

import dev.tenon.engine.internal.run.Phase;
import dev.tenon.memory.internal.flow.Step;

/** A worker as the owner of its partitions. */
record Owner(int worker, Site site, Policy policy, Arrivals arrivals) {
    static Owner of(int worker, Site site, Exchange exchange) {
        Policy policy = Policy.of(site);
        return new Owner(worker, site, policy, new Arrivals(site, policy, exchange, worker));
    }

    /** Returns a task that does the chores which are queued. */
    Phase.Task chores() {
        return () -> site.doChore() ? Step.WORKED : Step.DONE;
    }
}
