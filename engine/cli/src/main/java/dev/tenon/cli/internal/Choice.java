package dev.tenon.cli.internal;

import dev.tenon.engine.Algorithm;
import dev.tenon.engine.AsOfDirection;
import dev.tenon.engine.Goal;
import dev.tenon.engine.Match;
import dev.tenon.hashing.HashFunction;
import dev.tenon.hashing.TableKind;
import dev.tenon.memory.internal.text.Messages;
import dev.tenon.memory.internal.text.NearestName;
import dev.tenon.memory.internal.text.Spelling;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** An option whose values are an enum's constants, spelled like {@code shared-table}. Parses and lists them. */
abstract class Choice<E extends Enum<E>> implements ITypeConverter<E>, Iterable<String> {
    private final Map<String, E> constants = new LinkedHashMap<>();

    private Choice(E[] values) {
        for (E value : values) {
            constants.put(spelled(value), value);
        }
    }

    static String spelled(Enum<?> constant) {
        return Spelling.of(constant);
    }

    @Override
    public E convert(String typed) {
        E constant = constants.get(typed.toLowerCase(Locale.ROOT));
        if (constant == null) {
            throw new TypeConversionException(
                    Messages.quote(typed) + " is not known; " + NearestName.hint(typed, constants.keySet()));
        }
        return constant;
    }

    @Override
    public Iterator<String> iterator() {
        return constants.keySet().iterator();
    }

    static final class Types extends Choice<MatchOptions.Type> {
        Types() {
            super(MatchOptions.Type.values());
        }
    }

    static final class Matches extends Choice<Match> {
        Matches() {
            super(Match.values());
        }
    }

    static final class Directions extends Choice<AsOfDirection> {
        Directions() {
            super(AsOfDirection.values());
        }
    }

    static final class Algorithms extends Choice<Algorithm> {
        Algorithms() {
            super(Algorithm.values());
        }
    }

    static final class Formats extends Choice<Format> {
        Formats() {
            super(Format.values());
        }
    }

    static final class Goals extends Choice<Goal> {
        Goals() {
            super(Goal.values());
        }
    }

    static final class Tables extends Choice<TableKind> {
        Tables() {
            super(TableKind.values());
        }
    }

    static final class Hashes extends Choice<HashFunction> {
        Hashes() {
            super(HashFunction.values());
        }
    }

    static final class Marks extends Choice<CsvOptions.Mark> {
        Marks() {
            super(CsvOptions.Mark.values());
        }
    }

    static final class InputSides extends Choice<CsvOptions.Sides> {
        InputSides() {
            super(CsvOptions.Sides.values());
        }
    }

    static final class Orders extends Choice<CsvOptions.Order> {
        Orders() {
            super(CsvOptions.Order.values());
        }
    }

    static final class KeyTypes extends Choice<MatchOptions.KeyType> {
        KeyTypes() {
            super(MatchOptions.KeyType.values());
        }
    }

    static final class Codecs extends Choice<Sinks.Codec> {
        Codecs() {
            super(Sinks.Codec.values());
        }
    }
}
