package dev.tenon.memory.internal.table;

import dev.tenon.memory.Column;
import dev.tenon.memory.DataType;
import dev.tenon.memory.Field;
import dev.tenon.memory.Rows;
import dev.tenon.memory.Schema;
import dev.tenon.memory.Table;
import dev.tenon.memory.internal.text.Messages;
import java.lang.reflect.Constructor;
import java.lang.reflect.InaccessibleObjectException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.agrona.LangUtil;
import org.jspecify.annotations.Nullable;

/** Takes the records of one class apart into columns, and makes them of rows. It is not cached, which would pin the class's loader. */
public final class RecordType<R extends Record> {
    private record Component(String name, Class<?> raw, JavaType type, Method accessor, String label) {
        @Nullable
        Object of(Object record) {
            return reflect(() -> accessor.invoke(record));
        }

        DataType columnType(List<?> records) {
            return type.typeOf(records.stream().map(this::of));
        }
    }

    private interface Reflection<T extends @Nullable Object> {
        T call() throws ReflectiveOperationException;
    }

    private final Constructor<R> constructor;
    private final List<Component> components = new ArrayList<>();

    RecordType(Class<R> type, Set<Class<?>> enclosing) {
        Set<Class<?>> inside = new HashSet<>(enclosing);
        inside.add(type);
        RecordComponent[] declared = type.getRecordComponents();
        this.constructor = reflect(() -> type.getDeclaredConstructor(
                Stream.of(declared).map(RecordComponent::getType).toArray(Class<?>[]::new)));
        try {
            constructor.setAccessible(true);
            for (RecordComponent component : declared) {
                Method accessor = component.getAccessor();
                accessor.setAccessible(true);
                components.add(new Component(
                        component.getName(),
                        component.getType(),
                        JavaType.of(component.getGenericType(), inside),
                        accessor,
                        type.getSimpleName() + "." + component.getName()));
            }
        } catch (InaccessibleObjectException hidden) {
            throw new IllegalArgumentException(
                    "Tenon cannot reach " + type.getName() + "; add 'opens " + type.getPackageName()
                            + " to dev.tenon.memory' to its module",
                    hidden);
        }
    }

    public static <R extends Record> RecordType<R> of(Class<R> type) {
        return new RecordType<>(type, Set.of());
    }

    public Table toTable(List<R> records) {
        Table.Builder table = Table.builder();
        for (Component component : components) {
            List<?> objects = records.stream().map(component::of).toList();
            try {
                table.column(
                        component.name,
                        Column.ofValues(
                                component.type.typeOf(objects.stream()),
                                objects.stream().map(component.type::boxed).toList()));
            } catch (IllegalArgumentException | ArithmeticException misfit) {
                throw new IllegalArgumentException(
                        component.label + " does not fit a column: " + misfit.getMessage(), misfit);
            }
        }
        return table.build();
    }

    public Reader reader(Schema schema) {
        return new Reader(schema.fields());
    }

    JavaType asStruct() {
        return new JavaType(
                records -> DataType.struct(components.stream()
                        .map(component -> new Field(component.name, component.columnType(records), true))
                        .toList()),
                record -> {
                    Map<String, @Nullable Object> fields = new LinkedHashMap<>();
                    components.forEach(
                            component -> fields.put(component.name, component.type.boxed(component.of(record))));
                    return fields;
                },
                (boxed, type) -> new Reader(type.children())
                        .make(field -> ((Map<?, ?>) boxed)
                                .get(type.children().get(field).name())));
    }

    /** What the record's own code throws reaches the caller unchanged. */
    private static <T extends @Nullable Object> T reflect(Reflection<T> reflection) {
        try {
            return reflection.call();
        } catch (InvocationTargetException thrown) {
            LangUtil.rethrowUnchecked(thrown.getCause());
            throw new AssertionError(thrown);
        } catch (ReflectiveOperationException impossible) {
            throw new LinkageError("a record lacks its own members", impossible);
        }
    }

    /** Knows which of a schema's columns each component is. */
    public final class Reader {
        private final List<Field> fields;
        private final int[] columns;

        private Reader(List<Field> fields) {
            this.fields = fields;
            this.columns = components.stream().mapToInt(this::columnOf).toArray();
        }

        public R read(Rows rows, long row) {
            return make(column -> rows.get(column, row));
        }

        private R make(IntFunction<@Nullable Object> boxed) {
            @Nullable Object[] arguments = new Object[columns.length];
            for (int index = 0; index < columns.length; index++) {
                Component component = components.get(index);
                arguments[index] = component.type.read(
                        component.raw, fields.get(columns[index]), boxed.apply(columns[index]), component.label);
            }
            return reflect(() -> constructor.newInstance(arguments));
        }

        private int columnOf(Component component) {
            List<String> names = fields.stream().map(Field::name).toList();
            List<String> alike = names.contains(component.name)
                    ? List.of(component.name)
                    : names.stream()
                            .filter(name -> name.replace("_", "").equalsIgnoreCase(component.name.replace("_", "")))
                            .toList();
            if (alike.size() != 1) {
                throw new IllegalArgumentException(component.label + " is " + (alike.isEmpty() ? "none" : "several")
                        + " of the columns " + Messages.printable(names.toString()) + "; select one under that name");
            }
            return names.indexOf(alike.getFirst());
        }
    }
}
