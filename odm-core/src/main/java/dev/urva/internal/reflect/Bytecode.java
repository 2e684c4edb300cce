package dev.urva.internal.reflect;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodType;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Looks at code in class files, for what reflection cannot tell, such as whether a constructor only assigns its arguments. */
public final class Bytecode {
    private static final int FIRST_LOAD = 0x15;
    private static final int FIRST_SHORT_LOAD = 0x1a;
    private static final int LAST_SHORT_LOAD = 0x2d;
    private static final int LOAD_THIS = 0x2a;
    private static final int RETURN = 0xb1;
    private static final int GET_FIELD = 0xb4;
    private static final int PUT_FIELD = 0xb5;
    private static final int INVOKE_VIRTUAL = 0xb6;
    private static final int INVOKE_SPECIAL = 0xb7;
    private static final int INVOKE_STATIC = 0xb8;
    private static final int INVOKE_INTERFACE = 0xb9;
    private static final int INVOKE_DYNAMIC = 0xba;

    private final DataInputStream in;
    private final Map<Integer, String> texts = new HashMap<>();

    /** The constant that a member's reference, or its name and type, takes its name from. */
    private final Map<Integer, Integer> named = new HashMap<>();

    /** The constant that a class takes its name from, or a name and type its type. */
    private final Map<Integer, Integer> described = new HashMap<>();

    /** The methods that it calls, each as the constants of its class and of its name and type. */
    private final List<Integer> calls = new ArrayList<>();

    private final byte[] code;

    private Bytecode(InputStream classFile, @Nullable String member) throws IOException {
        in = new DataInputStream(new BufferedInputStream(classFile));
        in.skipNBytes(8);
        readConstants();
        code = member == null ? new byte[0] : find(member);
    }

    /** Returns null if the class file cannot be read, or has no code for the member. */
    private static @Nullable Bytecode of(Class<?> beside, String className, @Nullable String member) {
        try (InputStream bytes = beside.getResourceAsStream("/" + className.replace('.', '/') + ".class")) {
            return bytes == null ? null : new Bytecode(bytes, member);
        } catch (IOException unreadable) {
            return null;
        }
    }

    private static @Nullable Bytecode of(Executable member) {
        Class<?> type = member.getDeclaringClass();
        Class<?> result = member instanceof Method method ? method.getReturnType() : void.class;
        String descriptor =
                MethodType.methodType(result, member.getParameterTypes()).toMethodDescriptorString();
        return of(type, type.getName(), (member instanceof Method ? member.getName() : "<init>") + descriptor);
    }

    /** Returns the name of the field if a method is known to be just {@code return field}, and otherwise null. */
    public static @Nullable String fieldReturned(Method method) {
        Bytecode file = of(method);
        return file != null
                        && file.code.length == 5
                        && (file.code[0] & 0xff) == LOAD_THIS
                        && (file.code[1] & 0xff) == GET_FIELD
                ? file.nameAt(2)
                : null;
    }

    /** Whether a class is known to name a package, or a supertype does, or a class to which they pass a value of some type. */
    public static boolean mentions(Class<?> type, String packagePath, Class<?> passed) {
        List<String> names = new ArrayList<>(
                TypeUse.lineage(type).stream().map(Class::getName).toList());
        for (int i = 0; i < names.size(); i++) {
            Bytecode file = of(type, names.get(i), null);
            if (file == null) {
                continue;
            }
            if (file.texts.values().stream().anyMatch(text -> text.contains(packagePath))) {
                return true;
            }
            for (int call : file.calls) {
                String callee = file.describe(call >>> 16).replace('/', '.');
                if (file.describe(call & 0xffff).contains(passed.descriptorString()) && !names.contains(callee)) {
                    names.add(callee);
                }
            }
        }
        return false;
    }

    private String describe(int constant) {
        return texts.getOrDefault(described.get(constant), "");
    }

    /** Whether a constructor is known to do nothing but put its arguments into fields. */
    public static boolean onlyAssigns(Constructor<?> constructor) {
        Class<?> type = constructor.getDeclaringClass();
        Bytecode file = type.isRecord() || type.getSuperclass() == Object.class ? of(constructor) : null;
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

    /** Whether code is known to put the result of a call into a field, other than of one that only tidies text. */
    public static boolean computes(Executable member, String field) {
        Bytecode file = of(member);
        return file != null
                && IntStream.range(5, file.code.length - 2)
                        .anyMatch(at -> (file.code[at] & 0xff) == PUT_FIELD
                                && field.equals(file.nameAt(at + 1))
                                && file.followsCall(at));
    }

    private boolean followsCall(int at) {
        return (code[at - 5] & 0xff) == INVOKE_INTERFACE
                || (code[at - 5] & 0xff) == INVOKE_DYNAMIC
                || (((code[at - 3] & 0xff) == INVOKE_VIRTUAL || (code[at - 3] & 0xff) == INVOKE_STATIC)
                        && !String.valueOf(nameAt(at - 2)).matches("trim|strip|to(Lower|Upper)Case"));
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
        return loaded == variable && (code[put] & 0xff) == PUT_FIELD ? nameAt(put + 1) : null;
    }

    private @Nullable String nameAt(int at) {
        return texts.get(named.get(named.get((code[at] & 0xff) << 8 | (code[at + 1] & 0xff))));
    }

    /** Follows chapter 4 of the JVM specification from the constants up to a member's code. */
    private byte[] find(String member) throws IOException {
        in.skipNBytes(6);
        in.skipNBytes(2L * in.readUnsignedShort());
        // Fields and methods have the same layout.
        for (int table = 0; table < 2; table++) {
            for (int members = in.readUnsignedShort(); members > 0; members--) {
                in.skipNBytes(2);
                boolean wanted = (text() + text()).equals(member);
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
        throw new IOException("The class file has no code for " + member);
    }

    private void readConstants() throws IOException {
        int count = in.readUnsignedShort();
        int index = 1;
        while (index < count) {
            int tag = in.readUnsignedByte();
            switch (tag) {
                case 1 -> texts.put(index, in.readUTF());
                case 7 -> described.put(index, in.readUnsignedShort());
                case 8, 16, 19, 20 -> in.skipNBytes(2);
                case 15 -> in.skipNBytes(3);
                case 10, 11 -> {
                    calls.add(in.readInt());
                    named.put(index, calls.get(calls.size() - 1) & 0xffff);
                }
                case 3, 4, 17, 18 -> in.skipNBytes(4);
                case 9 -> named.put(index, in.readInt() & 0xffff);
                case 12 -> {
                    named.put(index, in.readUnsignedShort());
                    described.put(index, in.readUnsignedShort());
                }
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
