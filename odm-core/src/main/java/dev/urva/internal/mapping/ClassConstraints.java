package dev.urva.internal.mapping;

import static java.util.Objects.requireNonNull;

import dev.urva.annotation.NotForUrva;
import dev.urva.internal.jakarta.Constraints;
import dev.urva.internal.jakarta.Groups;
import dev.urva.internal.jakarta.Metadata;
import dev.urva.internal.jakarta.Metadata.Site;
import dev.urva.internal.jakarta.ProviderRules;
import dev.urva.internal.reflect.TypeUse;
import dev.urva.internal.rule.Rule;
import jakarta.validation.ConstraintViolation;
import jakarta.validation.Validator;
import jakarta.validation.constraints.Null;
import jakarta.validation.groups.Default;
import jakarta.validation.metadata.BeanDescriptor;
import jakarta.validation.metadata.ConstraintDescriptor;
import jakarta.validation.metadata.ElementDescriptor;
import java.lang.annotation.Annotation;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides who runs each constraint of one class. Those of a stored field go to its node, and the others become rules on the object.
 * Where the provider sees one that Urva cannot compile, it runs that property, and Urva keeps only the standard ones there.
 */
final class ClassConstraints {
    /** A field, a getter or the class itself, with what is declared on it. */
    private static final class Source {
        final Class<?> declaring;
        final @Nullable Member member;
        TypeUse type;

        /** The field that it is, or that it only returns. */
        @Nullable
        Property field;

        Source(Class<?> declaring, @Nullable Member member, TypeUse type) {
            this.declaring = declaring;
            this.member = member;
            this.type = unpacked(type);
        }
    }

    /** The name under which the constraints on the class itself are kept. */
    private static final String CLASS = "class";

    private final Class<?> host;
    private final Constraints constraints;
    private final ProviderRules provider;
    private final @Nullable BeanDescriptor bean;
    private final boolean isMapped;

    /** Whether only the provider knows which constraints the default group stands for. */
    private final boolean hasForeignSequence;

    private final Map<String, List<Source>> sources = new LinkedHashMap<>();
    private final Map<Field, TypeUse> types = new HashMap<>();
    private final Map<Field, List<Rule>> provided = new HashMap<>();
    private final List<Rule> objectRules = new ArrayList<>();

    /** {@code isMapped} says whether the stored fields have nodes. */
    ClassConstraints(
            Constraints outer, UnmappedValues unmapped, TypeUse owner, List<Property> fields, boolean isMapped) {
        this.isMapped = isMapped;
        host = owner.raw();
        provider = outer.setup();
        bean = provider.provider.describe(host);
        hasForeignSequence = hasForeignSequence(outer.in(Groups.of(List.of(List.of())), host));
        constraints = outer.in(outer.groups(), hasForeignSequence ? Object.class : host);
        Getters.checkOtherMethods(host, fields);
        collect(owner, fields);
        sources.forEach((name, all) -> ClassMapper.describing(host, name, () -> {
            all.forEach(source -> source.type = source.type.filter((position, each) -> !isLeftToOthers(all, each)));
            if (bean != null) {
                divide(name, all, Metadata.of(name.equals(CLASS) ? bean : bean.getConstraintsForProperty(name)));
            }
            all.forEach(source -> place(name, source, unmapped));
        }));
        if (hasForeignSequence) {
            handOverWhole(fields);
        }
    }

    /** Returns a field's type with the constraints that its node is to compile. */
    TypeUse typeOf(Property field) {
        return requireNonNull(types.get(field.field()));
    }

    /** Returns the rules that the provider runs on a field's value. */
    List<Rule> providedFor(Property field) {
        return provided.getOrDefault(field.field(), List.of());
    }

    List<Rule> onObject() {
        return objectRules;
    }

    Constraints of(Property field) {
        return constraints.declaredIn(field.field().getDeclaringClass());
    }

    private boolean hasForeignSequence(Constraints byDefault) {
        if (TypeUse.lineage(host).stream()
                .flatMap(type -> Stream.of(type.getAnnotations()))
                .anyMatch(each -> each.annotationType().getSimpleName().equals("GroupSequenceProvider"))) {
            if (bean == null) {
                throw byDefault.refusal(host.getSimpleName() + " has a @GroupSequenceProvider");
            }
            return true;
        }
        return bean != null
                && provider.provider.hasMappings
                && Stream.<ElementDescriptor>concat(Stream.of(bean), bean.getConstrainedProperties().stream())
                        .flatMap(Metadata::withElements)
                        .anyMatch(element -> !element.findConstraints()
                                .unorderedAndMatchingGroups(Default.class)
                                .getConstraintDescriptors()
                                .equals(element.getConstraintDescriptors().stream()
                                        .filter(each -> byDefault.stageOf(each.getGroups()) != Groups.LEFT_OUT)
                                        .collect(Collectors.toSet())));
    }

    private void collect(TypeUse owner, List<Property> fields) {
        for (Property field : fields) {
            add(field.name(), new Source(field.field().getDeclaringClass(), field.field(), field.type())).field = field;
            types.put(field.field(), field.type().filter((position, each) -> !Getters.isJakarta(each)));
        }
        for (Class<?> type : TypeUse.lineage(host)) {
            add(
                    CLASS,
                    new Source(
                            type,
                            null,
                            owner.asSupertype(type)
                                    .filter((position, each) -> false)
                                    .declaring(type)));
        }
        for (Method getter : Getters.of(host)) {
            Source source = new Source(getter.getDeclaringClass(), getter, Getters.typeOf(owner, getter));
            add(Getters.propertyOf(getter), source);
            if (!sitesOf(source.type).isEmpty()) {
                source.field = fields.stream()
                        .filter(field -> isSameAs(source, field) && Getters.onlyReturns(host, getter, field.field()))
                        .findFirst()
                        .orElse(null);
            }
        }
        if (bean != null) {
            bean.getConstrainedProperties().stream()
                    .map(property -> property.getPropertyName())
                    .sorted()
                    .forEach(name -> sources.computeIfAbsent(name, unused -> new ArrayList<>()));
        }
    }

    private Source add(String name, Source source) {
        sources.computeIfAbsent(name, unused -> new ArrayList<>()).add(source);
        return source;
    }

    /** Whether a getter's constraints would have the same validators and groups on a field. */
    private boolean isSameAs(Source getter, Property field) {
        return getter.type.raw() == field.type().raw()
                && Property.reads((Method) requireNonNull(getter.member), field.field())
                && sitesOf(getter.type).stream()
                        .map(Site::annotation)
                        .allMatch(
                                each -> constraints.declaredIn(getter.declaring).stageOf(each)
                                        == of(field).stageOf(each));
    }

    /** Returns the constraints and cascades in a type. */
    static List<Site> sitesOf(TypeUse type) {
        List<Site> sites = new ArrayList<>();
        unpacked(type).filter((position, each) -> Getters.isJakarta(each) && sites.add(new Site(position, each)));
        return sites;
    }

    static TypeUse unpacked(TypeUse type) {
        return type.flatMap(
                (position, each) -> Getters.isJakarta(each) ? Constraints.unpacked(List.of(each)) : Stream.of(each));
    }

    /** Takes from the sources of a property what the provider ignores, and what it is to run. */
    private void divide(String name, List<Source> all, Metadata seen) {
        if (provider.provider.hasMappings) {
            followMappings(all, seen);
        }
        seen.constraints().keySet().removeIf(site -> isLeftToOthers(all, site.annotation()));
        List<ConstraintDescriptor<?>> left = new ArrayList<>();
        Set<Site> kept = new HashSet<>();
        seen.constraints().forEach((site, constraint) -> {
            List<Source> declaring = all.stream()
                    .filter(source -> sitesOf(source.type).contains(site))
                    .toList();
            if (declaring.isEmpty() || !declaring.stream().allMatch(source -> canCompile(source, site, constraint))) {
                left.add(constraint);
            } else if (Constraints.isStandard(site.annotation())) {
                kept.add(site);
            }
        });
        if (left.isEmpty() && !hasForeignSequence) {
            return;
        }
        if (!seen.constraints().isEmpty() && !all.isEmpty() && all.stream().allMatch(this::isUnstored)) {
            throw IgnoredAnnotations.unstoredConstraint();
        }
        for (Source source : all) {
            source.type = source.type.filter((position, each) -> {
                Site site = new Site(position, each);
                return kept.contains(site) || !seen.constraints().containsKey(site);
            });
        }
        if (name.equals(CLASS)) {
            left.forEach(constraint -> Constraints.requireValidator(constraint, TypeUse.of(host)));
        } else if (!all.isEmpty() && !left.isEmpty()) {
            provider.requireValidators(host, name, all.get(0).type, left);
        }
        if (!hasForeignSequence) {
            handOver(name, all, seen, kept);
        }
    }

    /** Only a field that is not stored can have constraints that are not meant for Urva. */
    private boolean isLeftToOthers(List<Source> all, Annotation annotation) {
        return !all.isEmpty()
                && isUnstored(all.get(0))
                && IgnoredAnnotations.isLeftToOthers(
                        annotation, requireNonNull(all.get(0).field).type().annotations());
    }

    private boolean isUnstored(Source source) {
        return isMapped && source.field != null && !source.field.isStored();
    }

    /** XML may switch annotations off, and add cascades. The provider has no say on what only Urva reads, such as a parameter. */
    private static void followMappings(List<Source> all, Metadata seen) {
        for (Source source : all) {
            List<Site> written = sitesOf(source.member == null ? source.type : Getters.asProviderReads(source.member));
            source.type = source.type.filter((position, each) -> {
                Site site = new Site(position, each);
                return !written.contains(site) || seen.has(site);
            });
        }
        for (Site cascade : all.isEmpty() ? Set.<Site>of() : seen.cascades()) {
            if (all.stream().flatMap(source -> sitesOf(source.type).stream()).noneMatch(cascade::matches)) {
                all.get(0).type = all.get(0).type.with(cascade.position(), cascade.annotation());
            }
        }
    }

    private boolean canCompile(Source source, Site site, ConstraintDescriptor<?> constraint) {
        TypeUse type = source.type;
        for (int index : site.position()) {
            // Only the provider knows the value extractors of other containers.
            if (!UnmappedValues.isContainer(type.raw())) {
                return false;
            }
            type = type.argument(index);
        }
        // An Optional field has no node but that of its content.
        boolean lacksNode = isMapped && source.field != null && site.position().isEmpty() && source.field.isOptional();
        return !lacksNode && constraints.canCompile(constraint, type);
    }

    /** Adds one rule for each stage of the group sequences. */
    private void handOver(String name, List<Source> all, Metadata seen, Set<Site> kept) {
        // A descriptor does not say where it is declared, so the highest class counts, to which most sequences apply.
        Constraints own = constraints.declaredIn(all.stream()
                .<Class<?>>map(source -> source.declaring)
                .filter(type -> !type.isInterface())
                .reduce(host, (one, other) -> other.isAssignableFrom(one) ? other : one));
        Map<Integer, List<ConstraintDescriptor<?>>> byStage = new TreeMap<>();
        Set<Annotation> compiled = kept.stream().map(Site::annotation).collect(Collectors.toSet());
        seen.constraints().forEach((site, constraint) -> {
            if (!kept.contains(site)) {
                byStage.computeIfAbsent(own.stageOf(constraint.getGroups()), unused -> new ArrayList<>())
                        .add(constraint);
                Metadata.withParts(constraint).forEach(compiled::remove);
            }
        });
        byStage.remove(Groups.LEFT_OUT);
        Property field = onlyValueOf(all);
        Validator validator = provider.reading(name::equals);
        BiFunction<@Nullable Object, Class<?>[], Collection<? extends ConstraintViolation<?>>> call = field != null
                ? (value, groups) -> validator.validateValue(host, name, value, groups)
                : name.equals(CLASS)
                        ? validator::validate
                        : (object, groups) -> validator.validateProperty(object, name, groups);
        byStage.forEach((stage, left) -> {
            Class<?>[] groups = ProviderRules.groupsOf(left, group -> own.stageOf(List.of(group)) == stage);
            Rule rule = ProviderRules.rule(
                    ProviderRules.kindOf(left),
                    field != null ? 1 : 0,
                    value -> call.apply(value, groups),
                    violation -> own.stageOf(violation.getConstraintDescriptor().getGroups()) == stage
                            && !compiled.contains(
                                    violation.getConstraintDescriptor().getAnnotation()));
            (field != null ? provided.computeIfAbsent(field.field(), unused -> new ArrayList<>()) : objectRules)
                    .add(rule.atStage(stage));
        });
    }

    /** Returns the stored field whose value is all that the provider needs for a property; null if it needs the object. */
    private @Nullable Property onlyValueOf(List<Source> all) {
        Property field = all.isEmpty() ? null : all.get(0).field;
        boolean suffices = isMapped
                && field != null
                && field.isStored()
                && !field.isOptional()
                && all.stream()
                        .allMatch(source -> field.equals(source.field)
                                || (source.member instanceof Method getter
                                        && (Getters.onlyReturns(host, getter, field.field())
                                                || (!provider.provider.hasMappings
                                                        && sitesOf(Getters.asProviderReads(getter))
                                                                .isEmpty()))));
        return suffices ? field : null;
    }

    private void handOverWhole(List<Property> fields) {
        Set<String> unstored = fields.stream()
                .filter(field -> isMapped && !field.isStored() && field.type().has(NotForUrva.class))
                .map(Property::name)
                .collect(Collectors.toSet());
        Validator validator = provider.reading(name -> !unstored.contains(name));
        // Urva's own rule has judged an id or time that must be null before it was set.
        Predicate<ConstraintViolation<?>> counts = violation -> {
            ConstraintDescriptor<?> broken = violation.getConstraintDescriptor();
            return !(broken.getAnnotation() instanceof Null own
                    && fields.stream()
                            .anyMatch(field -> typeOf(field).annotations().contains(own))
                    && constraints.stageOf(own) != Groups.LEFT_OUT);
        };
        constraints.groups().shared().stream()
                .collect(Collectors.groupingBy(
                        group -> constraints.stageOf(List.of(group)), TreeMap::new, Collectors.toList()))
                .forEach((stage, shared) -> {
                    Class<?>[] groups = shared.toArray(Class<?>[]::new);
                    objectRules.add(
                            ProviderRules.rule("GroupSequence", 0, each -> validator.validate(each, groups), counts)
                                    .atStage(stage));
                });
    }

    /** Gives what is left in a source to a field's node, or makes rules on the object of it. */
    private void place(String name, Source source, UnmappedValues unmapped) {
        Constraints own = constraints.declaredIn(source.declaring);
        if (source.member == null) {
            objectRules.addAll(own.compile(source.type));
        } else if (isMapped && source.field != null) {
            types.merge(
                    source.field.field(),
                    source.type.filter((position, each) -> Getters.isJakarta(each)),
                    TypeUse::merged);
            if (!source.field.isStored()) {
                TypeUse cascades = source.type.filter((position, each) -> !Constraints.isConstraint(each));
                objectRules.addAll(unmapped.ofMember(own, name, source.member, cascades));
            }
        } else {
            objectRules.addAll(unmapped.ofMember(own, name, source.member, source.type));
        }
    }
}
