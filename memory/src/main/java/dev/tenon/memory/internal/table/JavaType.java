package dev.tenon.memory.internal.table;

import dev.tenon.memory.DataType;
import dev.tenon.memory.Field;
import dev.tenon.memory.Rows;
import dev.tenon.memory.internal.text.Messages;
import dev.tenon.memory.internal.text.Notation;
import dev.tenon.memory.internal.type.TypeAnnotation;
import dev.tenon.memory.internal.vector.Values;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoField;
import java.time.temporal.Temporal;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How the objects of one Java type become a column's values, and back. A <em>boxed</em> value is one that {@link Rows#get} gives.
 * None of the functions sees null.
 *
 * @param columnType gives the type that holds all of these objects
 * @param unbox takes a boxed value and its column's type. If this Java type cannot hold it exactly, it throws
 */
public record JavaType(
        Function<List<Object>, DataType> columnType,
        UnaryOperator<Object> box,
        BiFunction<Object, DataType, Object> unbox) {
    private static final int MAX_PRECISION = 38;
    private static final Map<Class<?>, JavaType> SCALARS = scalars();

    /** Reads a boxed value as a class. */
    @SuppressWarnings("unchecked") // Class.cast refuses the wrappers of primitives.
    public static <T> @Nullable T read(Class<T> type, Field field, @Nullable Object boxed) {
        return (T) (type.isInstance(boxed) ? boxed : of(type, Set.of()).read(type, field, boxed, "get"));
    }

    /** Returns an object as its column holds it, or as it is if it is of no known class. */
    public static Object box(Object object) {
        JavaType type = SCALARS.get(object.getClass());
        return type != null ? type.box.apply(object) : object instanceof Enum<?> constant ? constant.name() : object;
    }

    /** {@code enclosing} holds the records that this type is a part of. */
    static JavaType of(Type type, Set<Class<?>> enclosing) {
        JavaType found = switch (type) {
            case Class<?> own when own.isEnum() -> enumeration(own);
            case Class<?> own
            when own.isRecord() && !enclosing.contains(own) ->
                new RecordType<>(own.asSubclass(Record.class), enclosing).asStruct();
            case Class<?> own -> SCALARS.get(own);
            case ParameterizedType generic ->
                container(
                        generic.getRawType(),
                        Stream.of(generic.getActualTypeArguments())
                                .map(argument -> of(argument, enclosing))
                                .toList());
            default -> null;
        };
        if (found == null) {
            throw new IllegalArgumentException(
                    "no column type stands for " + type.getTypeName()
                            + "; use a primitive, a number, a string, a UUID, a date or time, or a list, map or record of those");
        }
        return found;
    }

    /** {@code reader} names, for an error, what wanted the value. */
    @Nullable
    Object read(Class<?> type, Field field, @Nullable Object boxed, String reader) {
        if (boxed == null && type.isPrimitive()) {
            throw new IllegalArgumentException(reader + " cannot read the null in column "
                    + Messages.quote(field.name()) + " as " + type + "; use its wrapper class");
        }
        try {
            return unboxed(
                    boxed instanceof String text && Notation.USUAL.equals(TypeAnnotation.of(field.type()))
                            ? parsed(text, type)
                            : boxed,
                    field.type());
        } catch (ClassCastException | ArithmeticException | IllegalArgumentException | DateTimeException misfit) {
            throw new IllegalArgumentException(
                    reader + " cannot read " + Messages.quote(String.valueOf(boxed)) + " of column "
                            + Messages.quote(field.name()) + ", which is " + field.type() + ", as "
                            + type.getSimpleName() + "; choose another class, or cast the column in select",
                    misfit);
        }
    }

    /** Reads a cell that is spelled in the plainest way. Any other spelling needs a cast. */
    private static Object parsed(String cell, Class<?> type) {
        if (type == LocalDate.class) {
            return LocalDate.parse(cell);
        }
        return Number.class.isAssignableFrom(type) || (type.isPrimitive() && type != char.class)
                ? new BigDecimal(cell)
                : cell;
    }

    DataType typeOf(Stream<? extends @Nullable Object> objects) {
        return columnType.apply(objects.<Object>flatMap(Stream::ofNullable).toList());
    }

    @Nullable
    Object boxed(@Nullable Object object) {
        return object == null ? null : box.apply(object);
    }

    private @Nullable Object unboxed(@Nullable Object boxed, DataType type) {
        return boxed == null ? null : unbox.apply(boxed, type);
    }

    private static Map<Class<?>, JavaType> scalars() {
        Map<Class<?>, JavaType> types = new HashMap<>();
        BiConsumer<List<Class<?>>, JavaType> put = (classes, type) -> classes.forEach(own -> types.put(own, type));
        put.accept(List.of(boolean.class, Boolean.class), plain(DataType.BOOLEAN, Boolean.class::cast));
        put.accept(
                List.of(byte.class, Byte.class),
                plain(DataType.INT8, boxed -> decimal(boxed).byteValueExact()));
        put.accept(
                List.of(short.class, Short.class),
                plain(DataType.INT16, boxed -> decimal(boxed).shortValueExact()));
        put.accept(List.of(int.class, Integer.class), plain(DataType.INT32, boxed -> Math.toIntExact(whole(boxed))));
        put.accept(List.of(long.class, Long.class), plain(DataType.INT64, JavaType::whole));
        put.accept(List.of(float.class, Float.class), plain(DataType.FLOAT, Float.class::cast));
        put.accept(
                List.of(double.class, Double.class), plain(DataType.DOUBLE, boxed -> ((Number) boxed).doubleValue()));
        put.accept(List.of(char.class, Character.class), text(DataType.STRING, JavaType::character));
        types.put(String.class, plain(DataType.STRING, String.class::cast));
        types.put(byte[].class, plain(DataType.BINARY, byte[].class::cast));
        types.put(UUID.class, text(TypeAnnotation.annotate(DataType.STRING, TypeAnnotation.Tag.UUID), JavaType::uuid));
        types.put(BigDecimal.class, decimals(BigDecimal.class::cast, decimal -> decimal));
        types.put(
                BigInteger.class,
                decimals(object -> new BigDecimal((BigInteger) object), BigDecimal::toBigIntegerExact));
        types.put(LocalDate.class, plain(DataType.DATE, LocalDate.class::cast));
        types.put(
                LocalTime.class,
                new JavaType(
                        objects -> DataType.time(unitOf(objects, LocalTime.class::cast)),
                        object -> object,
                        (boxed, _) -> (LocalTime) boxed));
        types.put(Instant.class, timestamps(true, Instant.class::cast, instant -> instant));
        types.put(
                OffsetDateTime.class,
                timestamps(
                        true,
                        time -> ((OffsetDateTime) time).toInstant(),
                        instant -> instant.atOffset(ZoneOffset.UTC)));
        types.put(
                ZonedDateTime.class,
                timestamps(
                        true, time -> ((ZonedDateTime) time).toInstant(), instant -> instant.atZone(ZoneOffset.UTC)));
        types.put(
                LocalDateTime.class,
                timestamps(
                        false,
                        time -> ((LocalDateTime) time).toInstant(ZoneOffset.UTC),
                        instant -> LocalDateTime.ofInstant(instant, ZoneOffset.UTC)));
        types.put(
                Duration.class,
                new JavaType(
                        _ -> TypeAnnotation.annotate(DataType.INT64, new TypeAnnotation.Elapsed(9)),
                        object -> ((Duration) object).toNanos(),
                        JavaType::duration));
        return Map.copyOf(types);
    }

    private static JavaType plain(DataType type, UnaryOperator<Object> unbox) {
        return new JavaType(_ -> type, object -> object, (boxed, _) -> unbox.apply(boxed));
    }

    private static JavaType text(DataType type, UnaryOperator<Object> unbox) {
        return new JavaType(_ -> type, Object::toString, (boxed, _) -> unbox.apply(boxed));
    }

    private static JavaType enumeration(Class<?> type) {
        Map<String, Object> constants = new HashMap<>();
        Stream.of(type.getEnumConstants()).forEach(constant -> constants.put(((Enum<?>) constant).name(), constant));
        return new JavaType(
                _ -> DataType.STRING,
                constant -> ((Enum<?>) constant).name(),
                (boxed, _) ->
                        Optional.ofNullable(constants.get((String) boxed)).orElseThrow(IllegalArgumentException::new));
    }

    private static JavaType decimals(Function<Object, BigDecimal> box, Function<BigDecimal, Object> unbox) {
        return new JavaType(
                objects -> {
                    int scale = 0;
                    int wholeDigits = 1;
                    for (Object object : objects) {
                        BigDecimal value = box.apply(object);
                        scale = Math.max(scale, value.scale());
                        wholeDigits = Math.max(wholeDigits, value.precision() - value.scale());
                    }
                    return wholeDigits + scale > MAX_PRECISION
                            ? DataType.decimal256(wholeDigits + scale, scale)
                            : DataType.decimal(wholeDigits + scale, scale);
                },
                box::apply,
                (boxed, _) -> unbox.apply(decimal(boxed)));
    }

    private static JavaType timestamps(boolean zoned, Function<Object, Instant> box, Function<Instant, Object> unbox) {
        return new JavaType(
                objects -> TypeAnnotation.annotate(
                        DataType.timestamp(unitOf(objects, box)), zoned ? TypeAnnotation.Zone.UTC : null),
                box::apply,
                (boxed, _) -> unbox.apply((Instant) boxed));
    }

    /** Nanoseconds span only five centuries, so they are used only where a value needs them. */
    private static TimeUnit unitOf(List<Object> times, Function<Object, ? extends Temporal> box) {
        return times.stream().allMatch(time -> box.apply(time).get(ChronoField.NANO_OF_SECOND) % 1000 == 0)
                ? TimeUnit.MICROSECONDS
                : TimeUnit.NANOSECONDS;
    }

    private static @Nullable JavaType container(Type raw, List<JavaType> arguments) {
        if (raw.equals(Map.class)) {
            return map(arguments.getFirst(), arguments.getLast());
        }
        if (!raw.equals(List.class) && !raw.equals(Set.class)) {
            return null;
        }
        JavaType element = arguments.getFirst();
        return new JavaType(
                objects -> DataType.list(
                        element.typeOf(objects.stream().flatMap(object -> ((Collection<?>) object).stream()))),
                object -> ((Collection<?>) object).stream().map(element::boxed).toList(),
                (boxed, type) -> {
                    List<?> elements = ((List<?>) boxed)
                            .stream()
                                    .map(one -> element.unboxed(
                                            one, type.children().getFirst().type()))
                                    .toList();
                    return raw.equals(Set.class) ? new LinkedHashSet<>(elements) : elements;
                });
    }

    private static JavaType map(JavaType key, JavaType value) {
        return new JavaType(
                objects -> DataType.map(
                        key.typeOf(objects.stream().flatMap(map -> ((Map<?, ?>) map).keySet().stream())),
                        value.typeOf(objects.stream().flatMap(map -> ((Map<?, ?>) map).values().stream()))),
                object -> {
                    Map<@Nullable Object, @Nullable Object> entries = new LinkedHashMap<>();
                    ((Map<?, ?>) object).forEach((one, other) -> entries.put(key.boxed(one), value.boxed(other)));
                    return entries;
                },
                (boxed, type) -> {
                    if (type.kind() != DataType.Kind.MAP) {
                        throw new IllegalArgumentException();
                    }
                    Map<@Nullable Object, @Nullable Object> entries = new LinkedHashMap<>();
                    ((Map<?, ?>) boxed)
                            .forEach((one, other) -> entries.put(
                                    key.unboxed(one, type.children().getFirst().type()),
                                    value.unboxed(
                                            other, type.children().getLast().type())));
                    return entries;
                });
    }

    private static long whole(Object boxed) {
        return boxed instanceof Long number ? number : ((BigDecimal) boxed).longValueExact();
    }

    private static BigDecimal decimal(Object boxed) {
        return boxed instanceof Long number ? BigDecimal.valueOf(number) : (BigDecimal) boxed;
    }

    private static Object character(Object boxed) {
        if (((String) boxed).length() != 1) {
            throw new IllegalArgumentException();
        }
        return ((String) boxed).charAt(0);
    }

    private static Object uuid(Object boxed) {
        if (boxed instanceof byte[] bytes && bytes.length == 2 * Long.BYTES) {
            ByteBuffer halves = ByteBuffer.wrap(bytes);
            return new UUID(halves.getLong(), halves.getLong());
        }
        return UUID.fromString((String) boxed);
    }

    private static Object duration(Object boxed, DataType type) {
        return TypeAnnotation.of(type) instanceof TypeAnnotation.Elapsed(int scale)
                ? Duration.of((Long) boxed, Values.unit(scale).toChronoUnit())
                : Duration.parse((String) boxed);
    }
}
