package dev.tenon.perf.internal.plot;

import java.util.List;
import java.util.stream.Stream;

/** A place in a picture, in pixels. */
record Point(double x, double y) {
    private static final double TOLERANCE = 0.7;

    /** Drops the points of a line that change nothing for the eye, after Douglas and Peucker. */
    static List<Point> thin(List<Point> line) {
        int farthest = 0;
        double greatest = TOLERANCE;
        for (int index = 1; index < line.size() - 1; index++) {
            double distance = line.get(index).distanceFrom(line.getFirst(), line.getLast());
            if (distance > greatest) {
                farthest = index;
                greatest = distance;
            }
        }
        if (farthest == 0) {
            return List.of(line.getFirst(), line.getLast());
        }
        return Stream.concat(
                        thin(line.subList(0, farthest + 1)).stream(),
                        thin(line.subList(farthest, line.size())).stream().skip(1))
                .toList();
    }

    @Override
    public String toString() {
        return Math.round(x) + "," + Math.round(y);
    }

    private double distanceFrom(Point from, Point to) {
        double across = to.x - from.x;
        double down = to.y - from.y;
        return Math.abs(across * (y - from.y) - down * (x - from.x)) / Math.hypot(across, down);
    }
}
