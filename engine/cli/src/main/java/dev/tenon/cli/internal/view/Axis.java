package dev.tenon.cli.internal.view;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.stream.LongStream;

/** A scale between round numbers. It seldom changes, so that bars on it are seen to narrow. */
public record Axis(double least, double most, List<Tick> ticks) {
    private static final int STEPS = 6;
    private static final double FINEST_SHARE = 1e-4;

    /** By their power of 1,000. */
    private static final Map<Integer, String> LARGE_UNITS = Map.of(2, "M", 3, "B", 4, "T");

    /** {@code at} is from 0 to 1. */
    public record Tick(double at, String label) {}

    /** Holds the marks that have intervals, or else all. A few very wide intervals are cut, lest they squash the rest. */
    public static Axis covering(List<Mark> marks) {
        List<Mark> finite =
                marks.stream().filter(mark -> Double.isFinite(mark.value())).toList();
        List<Mark> bounded =
                finite.stream().filter(mark -> Double.isFinite(mark.reach())).toList();
        if (finite.isEmpty()) {
            return new Axis(0, 1, List.of());
        }
        DoubleSummaryStatistics values = (bounded.isEmpty() ? finite : bounded)
                .stream().mapToDouble(Mark::value).summaryStatistics();
        double least = values.getMin();
        double most = values.getMax();
        double[] reaches = bounded.stream().mapToDouble(Mark::reach).sorted().toArray();
        double margin = reaches.length == 0 ? 0 : Math.max((most - least) / 2, 3 * reaches[reaches.length / 2]);
        for (Mark mark : bounded) {
            least = Math.min(least, Math.max(mark.low(), values.getMin() - margin));
            most = Math.max(most, Math.min(mark.high(), values.getMax() + margin));
        }
        return between(least, most);
    }

    /** Holds {@linkplain Mark#relative relative} marks within ±100%, ±10%, ±1% and so on. */
    static Axis aroundZero(List<Mark> marks) {
        double widest = marks.stream()
                .mapToDouble(Mark::reach)
                .filter(Double::isFinite)
                .max()
                .orElse(1);
        double reach = Math.pow(10, Math.ceil(Math.log10(Math.clamp(widest, FINEST_SHARE, 1))));
        return stepped(
                -2, 2, reach / 2, share -> (share > 0 ? "+" : "") + Figures.readable((Double) (100 * share)) + "%");
    }

    public static Axis between(double least, double most) {
        double size = Math.max(Math.abs(least), Math.abs(most));
        double padding = most - least > 1e-13 * size ? 0 : size == 0 ? 1 : size / 100;
        double rough = (most - least + 2 * padding) / STEPS;
        double power = Math.pow(10, Math.floor(Math.log10(rough)));
        double step = power * (rough <= power ? 1 : rough <= 2 * power ? 2 : rough <= 5 * power ? 5 : 10);
        if (!(step > 0 && Double.isFinite(step))) {
            return new Axis(least, most, List.of());
        }
        return stepped(
                (long) Math.floor((least - padding) / step),
                (long) Math.ceil((most + padding) / step),
                step,
                labels(size, step));
    }

    /** Counts in millions, billions or trillions where that is shorter, since labels take the room of the bars. */
    private static DoubleFunction<String> labels(double size, double step) {
        int thousands = (int) Math.floor(Math.log10(size) / 3);
        String suffix = LARGE_UNITS.getOrDefault(thousands, "");
        double unit = Math.pow(1000, thousands);
        if (suffix.isEmpty() || step < 1000) {
            return value -> Figures.rounded(value, Figures.decimalsFor(step, 1));
        }
        return value -> value == 0 ? "0" : Figures.rounded(value / unit, Figures.decimalsFor(step / unit, 1)) + suffix;
    }

    /** Returns where a value lies: from 0 to 1 if it is on the axis. */
    public double place(double value) {
        return (value - least) / (most - least);
    }

    public Mark place(Mark mark) {
        return new Mark(place(mark.value()), place(mark.low()), place(mark.high()));
    }

    private static Axis stepped(long first, long last, double step, DoubleFunction<String> label) {
        return new Axis(
                (double) first * step,
                (double) last * step,
                LongStream.rangeClosed(first, last)
                        .mapToObj(at -> new Tick(
                                (double) (at - first) / (double) (last - first), label.apply((double) at * step)))
                        .toList());
    }
}
