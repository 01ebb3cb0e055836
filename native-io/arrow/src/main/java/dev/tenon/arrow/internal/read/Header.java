package dev.tenon.arrow.internal.read;

import static java.util.Objects.requireNonNullElse;

import dev.tenon.memory.DataType;
import dev.tenon.memory.Field;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.Words;
import dev.tenon.memory.internal.io.ColumnNames;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.dictionary.Dictionary;
import org.apache.arrow.vector.dictionary.DictionaryProvider;
import org.apache.arrow.vector.types.pojo.ArrowType;

/**
 * An Arrow schema in Tenon's terms. Every column may hold nulls, since Arrow does not enforce the opposite.
 *
 * @param types of the columns' values, which for a dictionary-encoded column are its dictionary's
 */
record Header(String name, Schema schema, List<ArrowType> types) {
    static Header of(String name, VectorSchemaRoot root, DictionaryProvider dictionaries) {
        List<FieldVector> vectors = root.getFieldVectors();
        ColumnNames.requireCount(name, vectors.size());
        List<String> names = ColumnNames.distinct(vectors.stream()
                .map(vector -> requireNonNullElse(vector.getName(), ""))
                .toList());
        List<ArrowType> types = vectors.stream()
                .map(vector -> valuesOf(vector, dictionaries).getField().getType())
                .toList();
        List<Field> fields = IntStream.range(0, names.size())
                .mapToObj(column -> new Field(
                        names.get(column), requireNonNullElse(Types.of(types.get(column)), DataType.BINARY), true))
                .toList();
        return new Header(name, new Schema(fields), types);
    }

    /** Returns a vector's dictionary, or else the vector. */
    static FieldVector valuesOf(FieldVector vector, DictionaryProvider dictionaries) {
        var encoding = vector.getField().getDictionary();
        if (encoding == null) {
            return vector;
        }
        Dictionary dictionary = dictionaries.lookup(encoding.getId());
        if (dictionary == null) {
            throw new InvalidJoinException("column " + Words.quote(vector.getName())
                    + " is dictionary-encoded; pass its dictionary with the root");
        }
        return dictionary.getVector();
    }

    void requireReadable(int column) {
        if (column >= 0 && Types.of(types.get(column)) == null) {
            ArrowType type = types.get(column);
            throw ColumnNames.unreadable(
                    name,
                    schema.field(column).name(),
                    (type.isComplex() ? "nested values" : "values") + " of the type "
                            + Words.printable(type.toString()));
        }
    }
}
