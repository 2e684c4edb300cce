package dev.urva.integration.save;

import dev.urva.document.Doc;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.bson.Document;

/**
 * An edit that an actor has made to its copy. Every value in it is used only once in a run, so its effect can be traced.
 *
 * @param target what it changes: a field, or a field and the key of a member
 * @param showsIn whether a stored document shows it
 */
record RandomEdit(
        String name,
        String target,
        Predicate<Document> showsIn,
        Consumer<Doc> onDoc,
        Consumer<Accounts.Mutable> onObject) {
    static RandomEdit of(Random random, Object value, int fresh) {
        Accounts.Mutable held = Accounts.fieldsOf(value);
        String text = "v" + fresh;
        int choice = random.nextInt(11);
        if (choice < 3 && !held.items.isEmpty()) {
            int index = random.nextInt(held.items.size());
            return choice == 0
                    ? removeItem(index, held.items.get(index).sku())
                    : setQuantity(index, held.items.get(index).sku(), fresh);
        }
        if (choice == 3 && !held.labels.isEmpty()) {
            String label = List.copyOf(new TreeSet<>(held.labels)).get(random.nextInt(held.labels.size()));
            return new RandomEdit(
                    "remove label",
                    "labels." + label,
                    stored -> !strings(stored, "labels").contains(label),
                    doc -> doc.getList("labels", String.class).remove(label),
                    object -> object.labels.remove(label));
        }
        if (choice == 4 && held.owner != null) {
            int id = held.owner.id();
            return new RandomEdit(
                    "rename owner",
                    "owner",
                    stored -> ownerIs(stored, id, text),
                    doc -> doc.set("owner.name", text),
                    object -> object.owner = new Accounts.Owner(id, text));
        }
        return addition(random.nextInt(7), text, fresh);
    }

    private static RandomEdit addition(int choice, String text, int fresh) {
        return switch (choice) {
            case 0 ->
                new RandomEdit(
                        "set title",
                        "title",
                        stored -> text.equals(stored.get("title")),
                        doc -> doc.set("title", text),
                        object -> object.title = text);
            case 1 ->
                new RandomEdit(
                        "add label",
                        "labels." + text,
                        stored -> strings(stored, "labels").contains(text),
                        doc -> doc.push("labels", text),
                        object -> object.labels.add(text));
            case 2 ->
                new RandomEdit(
                        "add item",
                        "items." + text,
                        stored -> item(stored, text) != null,
                        doc -> doc.push("items", Map.of("sku", text, "qty", fresh)),
                        object -> object.items.add(new Accounts.Item(text, fresh)));
            case 3 ->
                new RandomEdit(
                        "replace owner",
                        "owner",
                        stored -> ownerIs(stored, fresh, text),
                        doc -> doc.set("owner", Map.of("id", fresh, "name", text)),
                        object -> object.owner = new Accounts.Owner(fresh, text));
            case 4 ->
                new RandomEdit(
                        "put preference",
                        "prefs." + text,
                        stored -> stored.get("prefs", new Document()).containsKey(text),
                        doc -> doc.set("prefs." + text, fresh),
                        object -> {
                            object.prefs = object.prefs == null ? new HashMap<>() : object.prefs;
                            object.prefs.put(text, fresh);
                        });
            default ->
                new RandomEdit(
                        "push role",
                        "roles." + text,
                        stored -> strings(stored, "roles").contains(text),
                        doc -> doc.push("roles", text),
                        object -> object.roles.add(text));
        };
    }

    private static RandomEdit removeItem(int index, String sku) {
        return new RandomEdit(
                "remove item",
                "items." + sku,
                stored -> item(stored, sku) == null,
                doc -> doc.getList("items", Doc.class).remove(index),
                object -> object.items.remove(index));
    }

    private static RandomEdit setQuantity(int index, String sku, int qty) {
        return new RandomEdit(
                "set quantity",
                "items." + sku,
                stored -> item(stored, sku) != null && item(stored, sku).getInteger("qty") == qty,
                doc -> doc.set("items." + index + ".qty", qty),
                object -> object.items.set(index, new Accounts.Item(sku, qty)));
    }

    static List<String> strings(Document stored, String name) {
        return stored.getList(name, String.class, List.of());
    }

    static List<Document> items(Document stored) {
        return stored.getList("items", Document.class, List.of());
    }

    static Document item(Document stored, String sku) {
        return items(stored).stream()
                .filter(item -> sku.equals(item.get("sku")))
                .findFirst()
                .orElse(null);
    }

    private static boolean ownerIs(Document stored, int id, String name) {
        return stored.get("owner") instanceof Document owner
                && owner.get("id").equals(id)
                && name.equals(owner.get("name"));
    }

    /** Splits a stored document into its targets. */
    static Map<String, Object> targetsOf(Document stored) {
        Map<String, Object> targets = new TreeMap<>();
        targets.put("title", stored.get("title"));
        targets.put("owner", stored.get("owner"));
        targets.put("plan", stored.get("plan", "free"));
        targets.put("views", stored.get("views", 0));
        for (String name : List.of("roles", "labels")) {
            strings(stored, name).forEach(member -> targets.put(name + "." + member, true));
        }
        items(stored).forEach(item -> targets.put("items." + item.get("sku"), item));
        stored.get("prefs", new Document()).forEach((key, value) -> targets.put("prefs." + key, value));
        return targets;
    }

    @Override
    public String toString() {
        return name + " (" + target + ")";
    }
}
