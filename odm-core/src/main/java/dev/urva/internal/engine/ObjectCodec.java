package dev.urva.internal.engine;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.bson.BsonReader;
import org.bson.BsonReaderMark;
import org.bson.BsonType;
import org.bson.BsonWriter;
import org.jspecify.annotations.Nullable;

/** Streams documents and mapped objects to and from BSON. */
final class ObjectCodec {

    private ObjectCodec() {}

    static void write(Plan plan, BsonWriter writer, Object holder) {
        writer.writeStartDocument();
        for (int slot = 0; slot < plan.nodes.length; slot++) {
            Object value = plan.valueAt(holder, slot);
            Node node = plan.nodes[slot];
            if (value instanceof Gap) {
                if (node.declared.storesNull) {
                    writer.writeNull(plan.names[slot]);
                }
            } else if (!isEmptyNested(value)) {
                writer.writeName(plan.names[slot]);
                node.write(writer, value);
            }
        }
        if (holder instanceof DocImpl doc && doc.extras != null) {
            doc.extras.node.writeEntries(writer, doc.extras);
        }
        writer.writeEndDocument();
    }

    static boolean isEmptyNested(@Nullable Object value) {
        if (!(value instanceof DocImpl doc) || !doc.plan.spec.nested) {
            return false;
        }
        for (Object child : doc.values) {
            if (!(Miscast.accepted(child) instanceof Gap) && !isEmptyNested(child)) {
                return false;
            }
        }
        return doc.extras == null || doc.extras.isEmpty();
    }

    static Object read(Plan base, BsonReader reader, Reading reading) {
        Plan plan = base.spec.variants.isEmpty() ? base : peekVariant(base, reader);

        @Nullable Object[] values = plan.blankValues();
        Map<String, @Nullable Object> extras = null;

        reader.readStartDocument();
        while (reader.readBsonType() != BsonType.END_OF_DOCUMENT) {
            String name = reader.readName();
            int slot = slotOfStored(plan, name, values);
            if (slot >= 0) {
                values[slot] = plan.nodes[slot].read(reader, reading);

            } else if (plan.isTyped()) {
                reader.skipValue();
            } else {
                extras = extras == null ? new LinkedHashMap<>() : extras;
                extras.put(name, MixedNode.TRACKED.read(reader, reading));
            }
        }
        reader.readEndDocument();
        return loaded(plan, values, extras, reading);
    }

    static Object loaded(
            Plan plan, @Nullable Object[] values, @Nullable Map<String, @Nullable Object> extras, Reading reading) {
        return plan.isTyped() ? loadedObject(plan, values, reading) : loadedDoc(plan, values, extras, reading);
    }

    static int slotOfStored(Plan plan, String name, @Nullable Object[] values) {
        int slot = plan.slotOf(name);
        if (slot >= 0) {
            return slot;
        }
        int aliased = plan.slotOf(plan.spec.storedAliases.get(name));
        return aliased >= 0 && values[aliased] == Gap.ABSENT ? aliased : -1;
    }

    private static Object loadedObject(Plan plan, @Nullable Object[] values, Reading reading) {
        for (int slot : plan.defaultedSlots) {
            Node node = plan.nodes[slot];
            if (values[slot] == Gap.ABSENT
                    && !node.declared.generated
                    && (reading == Reading.LOAD || node.declared.primitive)) {
                values[slot] = node.newDefault(1);
            }
        }
        return ObjectCaster.instantiate(plan, values, Binding::restore);
    }

    private static DocImpl loadedDoc(
            Plan plan, @Nullable Object[] values, @Nullable Map<String, @Nullable Object> extras, Reading reading) {
        for (int slot : plan.defaultedSlots) {
            if (values[slot] == Gap.ABSENT && plan.nodes[slot] instanceof ObjectNode object && object.isNested()) {
                values[slot] = loadedDoc(object.plan(), object.plan().blankValues(), null, reading);
            }
        }
        DocImpl doc = new DocImpl(
                plan, values, extras == null ? null : new TrackedMap(MixedNode.TRACKED.asMap, extras), false);
        if (reading == Reading.LOAD) {
            for (int slot : plan.defaultedSlots) {
                if (values[slot] == Gap.ABSENT && !plan.nodes[slot].declared.generated) {
                    doc.fillDefault(slot, plan.nodes[slot].newDefault(1));
                }
            }
        }
        return doc;
    }

    static Plan peekVariant(Plan base, BsonReader reader) {
        BsonReaderMark mark = reader.getMark();
        String variant = null;
        boolean certain = false;
        reader.readStartDocument();
        while (!certain && reader.readBsonType() != BsonType.END_OF_DOCUMENT) {
            String name = reader.readName();
            boolean isText = reader.getCurrentBsonType() == BsonType.STRING;
            certain = isText && name.equals(base.spec.discriminatorKey);
            if (certain) {
                variant = reader.readString();
            } else if (isText && base.isTyped() && Plan.FOREIGN_DISCRIMINATORS.contains(name)) {
                variant = reader.readString();
            } else {
                reader.skipValue();
            }
        }
        mark.reset();
        Plan named = base.spec.variants.get(variant);
        if (named != null || variant == null || !base.isTyped()) {
            return Objects.requireNonNullElse(named, base);
        }
        return base.spec.variants.getOrDefault(variantOfClassName(base, variant), base);
    }

    /** Stored class names are only compared with the closed list of variants; no class is ever loaded by name. */
    private static String variantOfClassName(Plan base, String className) {
        String simple = className.substring(Math.max(className.lastIndexOf('.'), className.lastIndexOf('$')) + 1);
        return base.spec.variants.entrySet().stream()
                .filter(variant ->
                        variant.getValue().valueType().getSimpleName().equals(simple))
                .map(Map.Entry::getKey)
                .findFirst()
                .orElse(className);
    }
}
