package dev.tenon.engine.internal.plan;

import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.operator.JoinSemantics;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.OptionalDouble;

/**
 * Predicts the rows of any set of a graph's relations, as the graph stands: the product of their sizes, and of a factor for
 * each condition among them. It works in logarithms, since 64 sizes would overflow a double.
 */
final class CardinalityModel {

    private static final double MIN_UNMATCHED_SHARE = 0.1;

    /** It applies to any set that has all of these relations. */
    private record Factor(long set, double log) {}

    /** It applies once for each of these relations that a set has, but the first. */
    private record Domain(long set, double log) {}

    private final JoinGraph graph;
    private final SizeEstimator sizes;
    private final double[] rows = new double[JoinGraph.MAX_RELATIONS];
    private final List<Factor> factors = new ArrayList<>();
    private final List<Domain> domains = new ArrayList<>();

    CardinalityModel(JoinGraph graph, SizeEstimator sizes) {
        this.graph = graph;
        this.sizes = sizes;
        JoinGraph.placesIn(graph.all()).forEach(place -> rows[place] = Math.max(1, sizes.rows(graph.relation(place))));
        graph.classes.forEach(keys -> domains.add(new Domain(graph.setOf(keys.members), Math.log(domainOf(keys)))));
        JoinGraph.placesIn(graph.all()).forEach(place -> {
            factors.add(new Factor(
                    1L << place, Math.log(graph.relation(place).isDependent() ? growthBy(place) : rows[place])));
            JoinGraph.placesIn(graph.all() & ((1L << place) - 1)).forEach(other -> addCompositeKey(place, other));
        });
        for (Expr predicate : graph.predicates) {
            long set = graph.setOf(predicate);
            double least = JoinGraph.placesIn(set)
                    .mapToDouble(place -> rows[place])
                    .min()
                    .orElse(1);
            factors.add(new Factor(
                    set,
                    Math.log(
                            Predicates.isEquality(predicate) && Long.bitCount(set) > 1
                                    ? 1 / least
                                    : SizeEstimator.GUESSED_SELECTIVITY)));
        }
    }

    double rows(long set) {
        if (Long.bitCount(set) == 1) {
            return rows[Long.numberOfTrailingZeros(set)];
        }
        double log = 0;
        for (Factor factor : factors) {
            log += (factor.set & ~set) == 0 ? factor.log : 0;
        }
        for (Domain domain : domains) {
            log -= domain.log * Math.max(Long.bitCount(domain.set & set) - 1, 0);
        }
        return Math.clamp(Math.exp(log), 1, 1e30);
    }

    /** Only the smallest member is sampled. Most often it is a primary key, which the others draw their values from. */
    private double domainOf(KeyClass keys) {
        if (keys.domain == 0) {
            Expr smallest = Collections.min(
                    keys.members, Comparator.comparingDouble(key -> sizes.rows(graph.ownerOf(key).plan)));
            Relation owner = graph.ownerOf(smallest);
            keys.domain = Math.max(1, sizes.distinctValues(owner.plan, owner.local(smallest)));
        }
        return keys.domain;
    }

    /** Returns by what factor the join of a dependent relation changes the rows. */
    private double growthBy(int place) {
        Relation dependent = graph.relation(place);
        OptionalDouble domain = graph.classes.stream()
                .filter(keys -> (graph.setOf(keys.dependentKeys) >>> place & 1) != 0)
                .mapToDouble(this::domainOf)
                .max();
        double matches = domain.isPresent()
                ? rows[place] / domain.getAsDouble()
                : dependent.conditions.stream().anyMatch(Predicates::isEquality) ? 1 : rows[place];
        if (dependent.isJoinedAs(JoinSemantics.LEFT)) {
            return Math.max(matches, 1);
        }
        if (dependent.isJoinedAs(JoinSemantics.SEMI)) {
            return Math.min(matches, 1);
        }
        return dependent.isJoinedAs(JoinSemantics.ANTI) ? Math.max(1 - matches, MIN_UNMATCHED_SHARE) : 1;
    }

    /** The parts of a key are far from independent: together they have no more values than the smaller side has rows. */
    private void addCompositeKey(int one, int other) {
        long pair = 1L << one | 1L << other;
        DoubleSummaryStatistics shared = domains.stream()
                .filter(domain -> (pair & ~domain.set) == 0)
                .mapToDouble(Domain::log)
                .summaryStatistics();
        if (shared.getCount() > 1) {
            factors.add(new Factor(
                    pair,
                    shared.getSum()
                            - Math.clamp(
                                    Math.log(Math.min(rows[one], rows[other])),
                                    shared.getMax(),
                                    Math.max(shared.getSum(), shared.getMax()))));
        }
    }
}
