package dev.tenon.perf.internal.online;

import static java.util.stream.Collectors.joining;

import dev.tenon.memory.internal.text.Json;
import dev.tenon.memory.internal.text.Spelling;
import dev.tenon.perf.internal.measure.Figures;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** Prints a row for each case and aggregate as the cases end, and keeps a JSON object for each of their groups. */
final class CoverageReport {
    private static final String ROW = "%-19s %-7s %13s  %-9s %13s %7s %7s  %s";

    private final PrintWriter out;
    private final int seeds;
    private final boolean anytime;
    private final List<Json> lines = new ArrayList<>();

    CoverageReport(PrintWriter out, int seeds, boolean anytime) {
        this.anytime = anytime;
        this.out = out;
        this.seeds = seeds;
    }

    void printHeading() {
        out.println();
        out.println("95% intervals over " + Figures.whole(seeds) + " seeds, against DuckDB's answers.");
        out.println(anytime ? "Target: 94% of the runs hold at every snapshot." : """
                Targets: 93% covered, always shown, and at most 1.3x as wide as the estimates' spread calls for (2x spilled).
                On heavy tails, sums and averages are shown in 90% of the runs at any width, and second moments may be withheld.""");
        out.println("""
                Of the groups with a fiftieth of the rows or more, a row gives the range covered, the least shown and the widest.
                Read: the mean shares of the larger and the smaller input.""");
        out.println(ROW.formatted("case", "sampled", "read", "aggregate", "covered", "shown", "width", "target"));
    }

    void skip(CoverageCase coverageCase) {
        out.println("%-19s skipped: give --data".formatted(Spelling.of(coverageCase)));
        lines.add(describe(coverageCase).put("skipped", true));
    }

    void add(CoverageCase coverageCase, CoverageTrial.Result result) {
        String sampled = result.sampledBoth() ? "both" : "larger";
        Reading reading = result.reading();
        for (Statistic statistic : coverageCase.statistics()) {
            int index = coverageCase.statistics().indexOf(statistic);
            List<Intervals> groups =
                    result.groups().stream().map(group -> group.get(index)).toList();
            DoubleSummaryStatistics covered = over(groups, Intervals::coverage);
            out.println(ROW.formatted(
                    Spelling.of(coverageCase),
                    sampled,
                    Figures.percent(reading.largerShare(), 1) + " " + Figures.percent(reading.smallerShare(), 1),
                    Spelling.of(statistic),
                    Figures.percent(covered.getMin(), 1)
                            + (groups.size() > 1 ? "-" + Figures.percent(covered.getMax(), 1) : ""),
                    Figures.percent(over(groups, Intervals::shown).getMin(), 1),
                    Figures.ratio(over(groups, this::width).getMax()),
                    verdict(coverageCase, statistic, groups)));
            for (Intervals intervals : groups) {
                Json json = describe(coverageCase)
                        .put("aggregate", statistic)
                        .put("group", intervals.group)
                        .put("seeds", seeds)
                        .put("sampled", sampled)
                        .putMeasured("larger_read", reading.largerShare())
                        .putMeasured("smaller_read", reading.smallerShare())
                        .putMeasured("coverage", intervals.coverage())
                        .putMeasured("shown", intervals.shown())
                        .putMeasured("width_over_needed", width(intervals));
                lines.add(json.put("anytime", anytime).put("met", coverageCase.isMetBy(statistic, intervals, anytime)));
            }
        }
    }

    List<Json> json() {
        return lines;
    }

    /** A whole run has no one width. */
    private double width(Intervals intervals) {
        return anytime ? Double.NaN : intervals.width();
    }

    private String verdict(CoverageCase coverageCase, Statistic statistic, List<Intervals> groups) {
        List<Intervals> missed = groups.stream()
                .filter(group -> !coverageCase.isMetBy(statistic, group, anytime))
                .toList();
        return missed.isEmpty()
                ? "met"
                : missed.stream()
                        .map(intervals -> intervals.group)
                        .collect(joining(" ", "MISSED ", ""))
                        .strip();
    }

    private static DoubleSummaryStatistics over(List<Intervals> groups, ToDoubleFunction<Intervals> figure) {
        return groups.stream().mapToDouble(figure).filter(Double::isFinite).summaryStatistics();
    }

    private static Json describe(CoverageCase coverageCase) {
        return new Json().put("part", OnlineCommand.Part.COVERAGE).put("case", coverageCase);
    }
}
