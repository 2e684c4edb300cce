package dev.urva.internal.reflect;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodType;
import java.lang.reflect.Constructor;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Looks at a constructor's code in its class file, as reflection cannot tell a compact constructor from an implicit one. */
public final class ConstructorCode {
    private static final int FIRST_LOAD = 0x15;
    private static final int FIRST_SHORT_LOAD = 0x1a;
    private static final int LAST_SHORT_LOAD = 0x2d;
    private static final int LOAD_THIS = 0x2a;
    private static final int RETURN = 0xb1;
    private static final int PUT_FIELD = 0xb5;
    private static final int INVOKE_SPECIAL = 0xb7;

    private final DataInputStream in;
    private final Map<Integer, String> texts = new HashMap<>();

    /** The constant that a field's reference, or its name and type, takes its name from. */
    private final Map<Integer, Integer> named = new HashMap<>();

    private final byte[] code;

    private ConstructorCode(InputStream classFile, Constructor<?> constructor) throws IOException {
        in = new DataInputStream(new BufferedInputStream(classFile));
        code = find(MethodType.methodType(void.class, constructor.getParameterTypes())
                .toMethodDescriptorString());
    }

    /** Returns null if the class file cannot be read. */
    private static @Nullable ConstructorCode of(Constructor<?> constructor) {
        Class<?> type = constructor.getDeclaringClass();
        try (InputStream bytes = type.getResourceAsStream("/" + type.getName().replace('.', '/') + ".class")) {
            return bytes == null ? null : new ConstructorCode(bytes, constructor);
        } catch (IOException unreadable) {
            return null;
        }
    }

    /** Whether a constructor is known to do nothing but put its arguments into fields. */
    public static boolean onlyAssigns(Constructor<?> constructor) {
        Class<?> type = constructor.getDeclaringClass();
        ConstructorCode file = type.isRecord() || type.getSuperclass() == Object.class ? of(constructor) : null;
        int at = 0;
        while (file != null && at < file.code.length) {
            int operation = file.code[at] & 0xff;
            boolean loads = operation >= FIRST_LOAD && operation <= LAST_SHORT_LOAD;
            // The one call is that of the superclass's constructor, which takes nothing but `this`.
            boolean callsSuper = operation == INVOKE_SPECIAL && at == 1;
            if (!loads && !callsSuper && operation != PUT_FIELD && operation != RETURN) {
                return false;
            }
            at += loads ? (operation < FIRST_SHORT_LOAD ? 2 : 1) : operation == RETURN ? 1 : 3;
        }
        return file != null;
    }

    /** Returns the name of the one field that a constructor puts a parameter into, or null if there is no such field. */
    public static @Nullable String fieldAssigned(Constructor<?> constructor, int position) {
        int variable = 1
                + Stream.of(constructor.getParameterTypes())
                        .limit(position)
                        .mapToInt(type -> type == long.class || type == double.class ? 2 : 1)
                        .sum();
        List<String> fields = Stream.ofNullable(of(constructor))
                .flatMap(file -> IntStream.range(0, file.code.length).mapToObj(at -> file.assignedAt(at, variable)))
                .filter(Objects::nonNull)
                .distinct()
                .toList();
        return fields.size() == 1 ? fields.get(0) : null;
    }

    /** Looks for {@code this.field = variable}. */
    private @Nullable String assignedAt(int at, int variable) {
        if (at + 5 >= code.length || (code[at] & 0xff) != LOAD_THIS) {
            return null;
        }
        int load = code[at + 1] & 0xff;
        if (load < FIRST_LOAD || load > LAST_SHORT_LOAD) {
            return null;
        }
        boolean isShort = load >= FIRST_SHORT_LOAD;
        int loaded = isShort ? (load - FIRST_SHORT_LOAD) % 4 : code[at + 2] & 0xff;
        int put = at + (isShort ? 2 : 3);
        int reference = (code[put + 1] & 0xff) << 8 | (code[put + 2] & 0xff);
        return loaded == variable && (code[put] & 0xff) == PUT_FIELD
                ? texts.get(named.get(named.get(reference)))
                : null;
    }

    /** Follows chapter 4 of the JVM specification up to the constructor's code. */
    private byte[] find(String descriptor) throws IOException {
        in.skipNBytes(8);
        readConstants();
        in.skipNBytes(6);
        in.skipNBytes(2L * in.readUnsignedShort());
        // Fields and methods have the same layout.
        for (int table = 0; table < 2; table++) {
            for (int members = in.readUnsignedShort(); members > 0; members--) {
                in.skipNBytes(2);
                boolean wanted = (text() + text()).equals("<init>" + descriptor);
                for (int attributes = in.readUnsignedShort(); attributes > 0; attributes--) {
                    boolean isCode = text().equals("Code");
                    int length = in.readInt();
                    if (wanted && isCode) {
                        in.skipNBytes(4);
                        return in.readNBytes(in.readInt());
                    }
                    in.skipNBytes(length);
                }
            }
        }
        throw new IOException("The class file has no constructor " + descriptor);
    }

    private void readConstants() throws IOException {
        int count = in.readUnsignedShort();
        int index = 1;
        while (index < count) {
            int tag = in.readUnsignedByte();
            switch (tag) {
                case 1 -> texts.put(index, in.readUTF());
                case 7, 8, 16, 19, 20 -> in.skipNBytes(2);
                case 15 -> in.skipNBytes(3);
                case 3, 4, 10, 11, 17, 18 -> in.skipNBytes(4);
                case 9 -> named.put(index, in.readInt() & 0xffff);
                case 12 -> named.put(index, in.readInt() >>> 16);
                case 5, 6 -> in.skipNBytes(8);
                default -> throw new IOException("Unknown constant " + tag);
            }
            index += tag == 5 || tag == 6 ? 2 : 1;
        }
    }

    private String text() throws IOException {
        return texts.getOrDefault(in.readUnsignedShort(), "");
    }
}
