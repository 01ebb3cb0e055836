package dev.tenon.cli.internal.view;

import static java.util.stream.Collectors.joining;

import dev.tenon.engine.Estimate;
import dev.tenon.engine.Snapshot;
import dev.tenon.memory.internal.text.Messages;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * What an aggregation is about, and the sentences that all views say of it. They are safe to print.
 *
 * @param inputNames what to call the inputs, or none to take the snapshot's names without their folders
 * @param columns the names of the result's columns, among which a query may mix keys and aggregates
 */
public record Captions(List<String> inputNames, List<String> aggregates, List<String> columns) {
    private static final Pattern FOLDERS = Pattern.compile("^.*/(?=.)");

    public List<Snapshot.Input> inputs(Snapshot snapshot) {
        List<Snapshot.Input> inputs = snapshot.inputs();
        boolean named = inputNames.size() == inputs.size();
        return IntStream.range(0, inputs.size())
                .mapToObj(at -> new Snapshot.Input(
                        named
                                ? inputNames.get(at)
                                : FOLDERS.matcher(inputs.get(at).name()).replaceFirst(""),
                        inputs.get(at).shareRead()))
                .toList();
    }

    /** Returns, for each column of the result, its place among the keys followed by the aggregates. */
    List<Integer> columnOrder(Snapshot snapshot) {
        List<String> names = new ArrayList<>(snapshot.keyNames());
        names.addAll(snapshot.valueNames());
        List<Integer> order = columns.stream()
                .map(names::indexOf)
                .filter(at -> at >= 0)
                .distinct()
                .toList();
        return order.size() == names.size()
                ? order
                : IntStream.range(0, names.size()).boxed().toList();
    }

    /** Names what the values are, in a word or two. */
    public static String kind(Snapshot snapshot) {
        return snapshot.isExact() ? "Exact" : snapshot.whyNoEstimates().isPresent() ? "Running totals" : "Estimate";
    }

    /** Says what the values rest on. */
    public String basis(Snapshot snapshot) {
        List<Snapshot.Input> inputs = inputs(snapshot);
        long whole = inputs.stream().filter(input -> input.shareRead() >= 1).count();
        boolean countsWhole = inputs.size() > 2 && whole > 1;
        List<String> parts = new ArrayList<>();
        inputs.stream()
                .filter(input -> !(countsWhole && input.shareRead() >= 1))
                .forEach(input -> parts.add(part(input.shareRead(), input.name())));
        if (countsWhole) {
            parts.add("all of " + Messages.count(whole, parts.isEmpty() ? "table" : "other table"));
        }
        return "from " + (parts.isEmpty() ? "no table" : String.join(" and ", parts));
    }

    /** Says why the values are not estimates, if they are neither those nor exact. */
    public static Optional<String> objection(Snapshot snapshot) {
        // The library does not know the command's options.
        return snapshot.whyNoEstimates()
                .map(why -> "No intervals: "
                        + Messages.printable(why)
                                .replace("vouch for its order", "vouch for its order with --random-order")
                        + ".");
    }

    /** Says how many groups are left out, if any are. */
    public static Optional<String> omission(Snapshot snapshot, int shown) {
        int held = snapshot.groups().size();
        return shown == held && !snapshot.omitsGroups()
                ? Optional.empty()
                : Optional.of("Showing the " + Figures.readable(shown) + " largest of "
                        + (snapshot.omitsGroups() ? "more than " : "") + Messages.count(held, "group") + ".");
    }

    /** Returns what a reader of the bare values has to know. That is nothing if they are exact. */
    public List<String> caveats(Snapshot snapshot) {
        List<String> caveats = new ArrayList<>();
        if (snapshot.isExact()) {
            return caveats;
        }
        if (snapshot.whyNoEstimates().isPresent()) {
            caveats.add("Not exact: running totals " + basis(snapshot) + ".");
            caveats.add(objection(snapshot).orElseThrow());
        } else {
            caveats.add("Not exact: an estimate " + basis(snapshot) + ", with "
                    + IntervalLevel.of(snapshot).label() + "s.");
            String reasons = snapshot.groups().stream()
                    .flatMap(group -> group.values().stream())
                    .map(Estimate::whyNoInterval)
                    .flatMap(Optional::stream)
                    .distinct()
                    .collect(joining("; "));
            if (!reasons.isEmpty()) {
                caveats.add("Where an interval is missing: " + reasons + ".");
            }
        }
        omission(snapshot, snapshot.groups().size()).ifPresent(caveats::add);
        return caveats;
    }

    private static String part(double share, String input) {
        return (Double.isNaN(share) ? "part" : share >= 1 ? "all" : Figures.share(share)) + " of "
                + Messages.printable(input);
    }
}
