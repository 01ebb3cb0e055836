package dev.tenon.cli.internal;

import java.util.SplittableRandom;

/** Made-up sales in random order, the same in every run. The mean amount is 50 in shop 1 and 60 in shop 2. */
final class Sales {
    static final String HEADER = "shop,amount\n";
    static final String SHOPS = "shop,city\n1,Oslo\n2,Rome\n";

    private final SplittableRandom random = new SplittableRandom(7);

    String next(int rows) {
        StringBuilder lines = new StringBuilder();
        for (int row = 0; row < rows; row++) {
            int shop = 1 + random.nextInt(2);
            lines.append(shop)
                    .append(',')
                    .append(40 + 10 * shop + random.nextInt(-50, 51))
                    .append('\n');
        }
        return lines.toString();
    }
}
