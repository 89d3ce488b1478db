package org.ccid4j.qa;

import java.util.Set;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.SlotKind;
import org.ccid4j.reader.ReaderInfo;
import org.ccid4j.reader.SlotInfo;

/** One rule that {@link Conformance} holds a reader to. */
public final class Check {
    private final String name;
    private final String rule;
    private final Scope scope;
    private final Set<String> models;
    private final Body body;

    /** What a check is about, in the order in which they run. */
    enum Scope {
        DESCRIPTOR,
        SLOT,
        INTERFACE,
        /** Judges all that the interface has sent in the run, and so comes last. */
        TRAFFIC
    }

    /** Returns for a pass. */
    interface Body {
        void run(Probe probe) throws ReaderException, Finding;
    }

    Check(Scope scope, String name, String rule, Body body) {
        this(scope, name, rule, Set.of(), body);
    }

    /** With {@code models}, it is only for the contactless side of those. */
    Check(Scope scope, String name, String rule, Set<String> models, Body body) {
        this.scope = scope;
        this.name = name;
        this.rule = rule;
        this.models = models;
        this.body = body;
    }

    /** Such as {@code error.bad-slot}. It stays the same in later releases. */
    public String name() {
        return name;
    }

    /** The rule in a sentence. */
    public String rule() {
        return rule;
    }

    @Override
    public String toString() {
        return name;
    }

    Scope scope() {
        return scope;
    }

    Body body() {
        return body;
    }

    boolean appliesTo(ReaderInfo reader, SlotInfo slot) {
        return models.isEmpty()
                || (slot.kind() == SlotKind.PICC
                        && models.contains(reader.model().orElse("")));
    }
}
