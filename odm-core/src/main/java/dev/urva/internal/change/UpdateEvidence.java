package dev.urva.internal.change;

import dev.urva.internal.identity.Member;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.track.Changes;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonObjectId;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * What an update leaves in a document, by which a later look can tell whether it was stored.
 *
 * @param before the document as the update found it
 * @param after the document as the update left it
 */
public record UpdateEvidence(Plan plan, BsonDocument before, BsonDocument after, LoadExtent extent, List<Step> steps) {
    /** Sums up revisions that were stored together or not at all, the oldest first. */
    public static UpdateEvidence of(List<Revision> revisions) {
        Revision last = revisions.get(revisions.size() - 1);
        Revision first = revisions.get(0);
        LoadExtent extent = first.extent() == LoadExtent.WHOLE ? last.extent() : LoadExtent.PARTIAL;
        List<Step> steps =
                revisions.stream().flatMap(each -> each.steps().stream()).toList();
        return new UpdateEvidence(last.plan(), first.base(), last.outcome(), extent, steps);
    }

    /** Whether the update moved on a version or a time, which never goes back, and that is still as it was. */
    public boolean areRuledOutBy(BsonDocument current) {
        Blueprint spec = plan.spec;
        boolean unmoved = Stream.of(spec.versionKey, spec.updatedAt)
                .filter(Objects::nonNull)
                .anyMatch(name -> !Objects.equals(before.get(name), after.get(name))
                        && Objects.equals(before.get(name), current.get(name)));
        // Sending an object again sends all its fields, and nothing but a version would protect another's write to one.
        return unmoved && (!sendsAllFields() || spec.optimisticConcurrency || areAbsentFrom(current));
    }

    /** Whether all that the update would change is as it was before. */
    public boolean areAbsentFrom(BsonDocument current) {
        if (claimsWholeDocument()) {
            return extent.agrees(before, current);
        }
        return edits().allMatch(step -> extent.agrees(Bsons.at(before, step.path()), Bsons.at(current, step.path())))
                && !showIn(current);
    }

    /** Whether the document is as the update would have left it. */
    public boolean showIn(BsonDocument current) {
        if (claimsWholeDocument()) {
            return extent.agrees(after, current);
        }
        return edits().allMatch(step -> shows(step, Bsons.at(after, step.path()), Bsons.at(current, step.path())))
                && steps.stream()
                        .allMatch(step -> step.isEdit()
                                || Bsons.at(after, step.path()) == null
                                || Bsons.at(current, step.path()) != null);
    }

    private boolean shows(Step step, @Nullable BsonValue expected, @Nullable BsonValue now) {
        if (step.operator() == Changes.Operator.PULL
                && now instanceof BsonArray elements
                && elements.stream().noneMatch(step::pulls)) {
            return true;
        }
        if (step.operator() == Changes.Operator.PUSH
                && expected instanceof BsonArray start
                && now instanceof BsonArray elements) {
            return extent.isStartOf(start, elements)
                    || (isSigned(step) && idsOf(elements).containsAll(idsOf(step.value())));
        }
        return extent.agrees(expected, now);
    }

    /** Whether it is enough that the document shows the changes, whoever made them. It is not for a push without new ids, since another writer may have pushed the same value. */
    public boolean areConclusive() {
        return sendsAllFields()
                || steps.stream().allMatch(step -> step.operator() != Changes.Operator.PUSH || isSigned(step));
    }

    private static boolean isSigned(Step push) {
        return idsOf(push.value()).stream().allMatch(BsonObjectId.class::isInstance);
    }

    private static List<@Nullable BsonValue> idsOf(BsonValue elements) {
        return elements.asArray().stream().map(Member::idOf).toList();
    }

    /** An object, or a document whose every save checks the version, goes on as if it were all that is stored. */
    private boolean claimsWholeDocument() {
        return sendsAllFields() || plan.spec.optimisticConcurrency;
    }

    /** The time of change is left out, since every later write changes it again. */
    private Stream<Step> edits() {
        return steps.stream().filter(step -> step.isEdit() && !step.path().equals(plan.spec.updatedAt));
    }

    /** An object does not know which of its fields were edited. */
    private boolean sendsAllFields() {
        return plan.isTyped();
    }
}
