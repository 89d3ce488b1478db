package org.ccid4j.qa.internal.decode;

import java.util.function.Consumer;

/**
 * What a command is.
 *
 * @param name empty if it is unknown
 * @param replyMask masks the secrets in its reply, or in the start of its reply
 */
record Meaning(String name, Consumer<Span> replyMask) {
    static final Meaning UNKNOWN = open("");

    /** For a command whose reply holds no secret. */
    static Meaning open(String name) {
        return new Meaning(name, reply -> {});
    }

    static Meaning secret(String name) {
        return new Meaning(name, Span::hide);
    }

    /** This command inside another, whose reply has {@code offset} bytes before this one's. */
    Meaning inside(String outer, int offset) {
        return new Meaning(join(outer, name), reply -> replyMask.accept(reply.from(offset)));
    }

    /** For bytes that can be read in two ways: the first name that is known, and the masks of both. */
    Meaning or(Meaning other) {
        return new Meaning(name.isEmpty() ? other.name : name, replyMask.andThen(other.replyMask));
    }

    static String join(String first, String second) {
        return first.isEmpty() || second.isEmpty() ? first + second : first + ", " + second;
    }
}
