package org.ccid4j.tag.internal;

import java.util.Objects;
import org.ccid4j.ReaderException;
import org.ccid4j.tag.Tag;
import org.jspecify.annotations.Nullable;

/** Lets the reader families make tags, whose constructors are not public. */
public abstract class TagFactory {
    private static volatile @Nullable TagFactory installed;

    /** Called by {@link Tag} as it is initialised. */
    public static void install(TagFactory factory) {
        installed = factory;
    }

    /** Finds out what is at the end of {@code link}. */
    public static Tag identify(TagLink link) throws ReaderException {
        try {
            Class.forName(Tag.class.getName(), true, Tag.class.getClassLoader());
        } catch (ClassNotFoundException e) {
            throw new IllegalStateException(e);
        }
        return Objects.requireNonNull(installed).create(link);
    }

    protected abstract Tag create(TagLink link) throws ReaderException;
}
