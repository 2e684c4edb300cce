package dev.urva.internal.change;

import dev.urva.internal.codec.Decoder;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.codec.Reading;
import dev.urva.internal.identity.ElementMatcher;
import dev.urva.internal.identity.Member;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.PrimitiveIterator;
import java.util.Set;
import java.util.stream.IntStream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonType;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * Puts a mapped object's content on its stored document. The result reads back as the object, and keeps what the class does
 * not map with the subdocuments that own it.
 *
 * <p>Three states of each value meet here: {@code stored}; {@code before}, which is that after a trip through the class; and
 * {@code after}, which the caller holds. A constructor may sort, drop or change anything on that trip, so only {@code stored}
 * says what is where.
 */
public final class DocumentMerger {
    /** Whether what a constructor hides or rearranges may stay as it is stored, where the caller changed nothing. */
    private final boolean sparing;

    private boolean spared;

    private DocumentMerger(boolean sparing) {
        this.sparing = sparing;
    }

    /** Returns the document to store. The stored one must be in today's form. */
    public static BsonDocument onto(Plan plan, BsonDocument stored, BsonDocument before, BsonDocument after) {
        DocumentMerger gentle = new DocumentMerger(true);
        BsonDocument result = gentle.fields(plan, stored, before, after, "");
        // A constructor that hid a stored value may show it once other values change, so the result is read back.
        return !gentle.spared || result.equals(stored) || after.equals(roundTrip(plan.root(), result))
                ? result
                : new DocumentMerger(false).fields(plan, stored, before, after, "");
    }

    /** Returns a stored value as the class would write it after reading it; null if the class cannot read it. */
    public static @Nullable BsonValue roundTrip(Node node, BsonValue stored) {
        Object value = Decoder.read(node, stored, Reading.LOAD);
        return value instanceof Miscast ? null : Encoder.toBson(node, value);
    }

    private BsonValue value(
            Node node, @Nullable BsonValue stored, @Nullable BsonValue before, BsonValue after, String path) {
        if (stored == null || stored.equals(after)) {
            return after;
        }
        if (node instanceof ObjectNode object
                && stored instanceof BsonDocument old
                && after instanceof BsonDocument fresh) {
            boolean same = member(node, "", old, roundTrip(node, old)).mayBecome(member(node, "", null, fresh));
            return same ? fields(object.plan(), old, asDocument(before), fresh, path) : after;
        }
        if (node instanceof ArrayNode array && stored instanceof BsonArray old && after instanceof BsonArray fresh) {
            return elements(array.element(), old, fresh.equals(before), fresh, path);
        }
        if (node instanceof MapNode map && stored instanceof BsonDocument old && after instanceof BsonDocument fresh) {
            return entries(map.entry(), old, asDocument(before), fresh, path);
        }
        // What renewal has left in another form, such as an ObjectId for a text id, stays for whoever wrote it.
        return after.equals(roundTrip(node, stored)) ? stored : after;
    }

    private static BsonDocument asDocument(@Nullable BsonValue value) {
        return value instanceof BsonDocument document ? document : new BsonDocument();
    }

    private BsonDocument fields(Plan base, BsonDocument stored, BsonDocument before, BsonDocument after, String path) {
        Plan earlier = base.variantOf(stored);
        Plan plan = base.variantOf(after);
        BsonDocument result = new BsonDocument();
        Set<String> done = new HashSet<>();
        stored.forEach((key, value) -> {
            String name = nameOf(plan, stored, key);
            Node node = plan.spec.paths.get(name);
            BsonValue fresh = after.get(name);
            done.add(name);
            if (node != null && fresh != null) {
                result.put(key, value(node, value, before.get(name), fresh, Paths.join(path, name)));
            } else if (node != null
                    ? value.isNull() || spares(!before.containsKey(name))
                    : plan == earlier || isUnmapped(earlier, stored, key)) {
                result.put(key, value);
            }
        });
        after.forEach((name, value) -> {
            if (!done.contains(name)
                    && !(plan == earlier
                            && plan.spec.discriminatorValue != null
                            && name.equals(plan.spec.discriminatorKey))) {
                result.put(name, value);
            }
        });
        return path.isEmpty() || stored.keySet().containsAll(result.keySet())
                ? result
                : FieldOrder.sorted(plan, result);
    }

    private boolean spares(boolean unchanged) {
        spared |= sparing && unchanged;
        return sparing && unchanged;
    }

    /** Returns the class's name for a stored field. */
    private static String nameOf(Plan plan, BsonDocument stored, String key) {
        int slot = plan.slotOfOtherName(key);
        return slot >= 0 && plan.nameIn(stored, slot).equals(key) ? plan.names[slot] : key;
    }

    /** Another mapper's name for the subtype is the subtype's, not the subdocument's. */
    private static boolean isUnmapped(Plan plan, BsonDocument stored, String key) {
        return plan.slotOf(nameOf(plan, stored, key)) < 0 && !plan.spec.foreignDiscriminators.contains(key);
    }

    private BsonArray elements(Node element, BsonArray stored, boolean unchanged, BsonArray after, String path) {
        List<@Nullable BsonValue> read = new ArrayList<>();
        stored.forEach(each -> read.add(roundTrip(element, each)));
        int[] matches = ElementMatcher.inArray(members(element, stored, read), members(element, null, after));
        if (IntStream.of(matches).anyMatch(match -> match == ElementMatcher.UNKNOWN)) {
            if (spares(unchanged)) {
                return stored;
            }
            throw ElementMatcher.refusal(path);
        }
        boolean inPlace = IntStream.of(matches).allMatch(match -> match >= 0)
                && !Arrays.equals(matches, IntStream.range(0, stored.size()).toArray())
                && spares(unchanged);
        BsonArray result = new BsonArray(inPlace ? stored : after);
        for (int i = 0; i < matches.length; i++) {
            int match = matches[i];
            if (match >= 0) {
                BsonValue merged = known(element, stored.get(match), read.get(match), after.get(i), path + "." + i);
                result.set(inPlace ? match : i, merged);
            }
        }
        return result;
    }

    private BsonDocument entries(
            Node entry, BsonDocument stored, BsonDocument before, BsonDocument after, String path) {
        List<Member> olds = new ArrayList<>();
        List<Member> freshes = new ArrayList<>();
        stored.forEach((key, value) -> olds.add(member(entry, key, value, roundTrip(entry, value))));
        after.forEach((key, value) -> freshes.add(member(entry, key, null, value)));
        PrimitiveIterator.OfInt matches =
                IntStream.of(ElementMatcher.inMap(olds, freshes)).iterator();
        BsonDocument result = new BsonDocument();
        after.forEach((key, fresh) -> {
            int match = matches.nextInt();
            if (match == ElementMatcher.UNKNOWN) {
                throw ElementMatcher.refusal(path);
            }
            BsonValue old = match < 0 ? null : stored.get(olds.get(match).place());
            result.put(
                    key, old == null ? fresh : known(entry, old, roundTrip(entry, old), fresh, Paths.join(path, key)));
        });
        stored.forEach((key, value) -> {
            if (!after.containsKey(key) && spares(!before.containsKey(key) && after.equals(before))) {
                result.put(key, value);
            }
        });
        return result;
    }

    /** Merges a member with the stored one that it matches. */
    private BsonValue known(Node node, BsonValue stored, @Nullable BsonValue before, BsonValue after, String path) {
        return node instanceof ObjectNode object
                        && stored instanceof BsonDocument old
                        && after instanceof BsonDocument fresh
                ? fields(object.plan(), old, asDocument(before), fresh, path)
                : value(node, stored, before, after, path);
    }

    static List<Member> members(Node node, @Nullable BsonArray stored, List<? extends @Nullable BsonValue> mapped) {
        return IntStream.range(0, mapped.size())
                .mapToObj(i -> member(node, i, stored == null ? null : stored.get(i), mapped.get(i)))
                .toList();
    }

    /** {@code mapped} is in the form that the class writes. */
    private static Member member(Node node, Object place, @Nullable BsonValue stored, @Nullable BsonValue mapped) {
        Map<String, @Nullable BsonValue> fields = new HashMap<>();
        BsonValue id = null;
        Object kind = mapped == null ? BsonType.UNDEFINED : mapped.getBsonType();
        if (node instanceof ObjectNode object && mapped instanceof BsonDocument document) {
            Plan plan = object.plan().variantOf(document);
            kind = plan;
            id = Member.idOf(document);
            fields.putAll(document);
            fields.remove(Member.idNameOf(document));
            fields.remove(plan.spec.discriminatorKey);
        } else if (node instanceof MapNode && mapped instanceof BsonDocument document) {
            fields.putAll(document);
        } else if (node instanceof ArrayNode list && mapped instanceof BsonArray array) {

            return Member.ofArray(place, members(list.element(), null, array), unmapped(node, stored));
        } else {
            // A plain value is nothing but its content.
            id = mapped;
        }
        return new Member(place, id, kind, fields, unmapped(node, stored));
    }

    /** Returns the fields in a stored value that the class does not map, by path; null if there are none. */
    private static @Nullable Object unmapped(Node node, @Nullable BsonValue stored) {
        Map<Object, @Nullable Object> found = new HashMap<>();
        if (node instanceof ObjectNode object && stored instanceof BsonDocument document) {
            Plan plan = object.plan().variantOf(document);
            document.forEach((key, value) -> {
                Node child = plan.spec.paths.get(nameOf(plan, document, key));
                found.put(key, child != null ? unmapped(child, value) : isUnmapped(plan, document, key) ? value : null);
            });
        } else if (node instanceof MapNode map && stored instanceof BsonDocument document) {
            document.forEach((key, value) -> found.put(key, unmapped(map.entry(), value)));
        } else if (node instanceof ArrayNode array && stored instanceof BsonArray elements) {
            elements.forEach(element -> found.put(found.size(), unmapped(array.element(), element)));
        }
        found.values().removeIf(Objects::isNull);
        return found.isEmpty() ? null : found;
    }
}
