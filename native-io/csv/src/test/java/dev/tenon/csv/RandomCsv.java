package dev.tenon.csv;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Makes CSV text that is full of quotes, line breaks and blank lines. */
final class RandomCsv {
    private static final String[] PLAIN = {"a", "007", " ", "é", "日本", "NA", "some longer text", "\""};
    static final String[] ANY = {"a", "1.50", ",", "\"", "\"\"", "\n", "\r\n", "é", "NA", "some longer text"};

    private RandomCsv() {}

    /** Returns a document with a header that is likely to be malformed. */
    static String damaged(Random random) {
        StringBuilder damaged = new StringBuilder(document(random, 3));
        for (int i = 0; i < 3; i++) {
            damaged.insert(random.nextInt(damaged.length()), "\",\n".charAt(random.nextInt(3)));
        }
        return "a,b,c\n" + damaged;
    }

    static String document(Random random, int columns) {
        int quotedPercent = random.nextInt(3) * 45;
        List<String> lines = new ArrayList<>();
        for (int row = random.nextInt(400 / columns); row >= 0; row--) {
            List<String> cells = new ArrayList<>();
            for (int column = 0; column < columns; column++) {
                String plain =
                        (lines.isEmpty() ? "h" : "") + value(random, PLAIN).replaceFirst("^\"", "5\"");
                boolean quoted = random.nextInt(100) < quotedPercent;
                cells.add(quoted ? '"' + value(random, ANY).replace("\"", "\"\"") + '"' : plain);
            }
            lines.add(String.join(",", cells));
            if (random.nextInt(20) == 0) {
                lines.add("");
            }
        }
        String lineEnd = random.nextBoolean() ? "\n" : "\r\n";
        return String.join(lineEnd, lines) + (random.nextBoolean() ? lineEnd : "");
    }

    static String value(Random random, String[] parts) {
        StringBuilder value = new StringBuilder();
        for (int i = random.nextInt(random.nextInt(40) == 0 ? 200 : 4); i > 0; i--) {
            value.append(parts[random.nextInt(parts.length)]);
        }
        return value.toString();
    }
}
