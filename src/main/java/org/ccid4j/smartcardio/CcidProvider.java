package org.ccid4j.smartcardio;

import java.security.NoSuchAlgorithmException;
import java.security.Provider;
import java.util.Objects;
import java.util.Optional;
import javax.smartcardio.CardTerminals;
import javax.smartcardio.TerminalFactorySpi;
import org.ccid4j.reader.Readers;
import org.jspecify.annotations.Nullable;

/**
 * A javax.smartcardio provider that behaves like the JDK's, and drives the readers itself. It offers the terminal
 * factory types {@code PC/SC} and {@code ccid4j}, which are the same.
 *
 * <pre>{@code
 * Security.insertProviderAt(new CcidProvider(), 1); // before the first TerminalFactory.getDefault()
 * }</pre>
 *
 * <p>The JVM option {@code -javaagent:ccid4j-cli.jar} does the same with no code.
 *
 * <p>Listing opens no reader. The first call that needs to know of a card does, and this process then owns that reader
 * until it ends.
 */
public final class CcidProvider extends Provider {
    private static final long serialVersionUID = 1L;

    /**
     * A provider for the readers of this machine, unless the system property {@code ccid4j.sim} names a simulated
     * reader ({@code MODEL[:CARD]}) or {@code ccid4j.usbip} a USB/IP server ({@code HOST[:PORT]}). The properties are
     * read when a terminal factory is made. It never fails: trouble is reported when the terminals are listed.
     */
    public CcidProvider() {
        this(Optional.empty());
    }

    /**
     * A provider for {@code readers}, such as those of a simulator. They stay the caller's, and closing them gives up
     * the readers that this provider has opened.
     */
    public CcidProvider(Readers readers) {
        this(Optional.of(new Hub(() -> readers)));
        Objects.requireNonNull(readers, "readers");
    }

    private CcidProvider(Optional<Hub> hub) {
        super("ccid4j", version(), "USB CCID readers, with no PC/SC service");
        putService(new FactoryService(this, "PC/SC", hub));
        putService(new FactoryService(this, "ccid4j", hub));
    }

    private static String version() {
        return Objects.requireNonNullElse(CcidProvider.class.getPackage().getImplementationVersion(), "0");
    }

    /** Makes the factories itself, so that their class need not be public. */
    private static final class FactoryService extends Service {
        private final Optional<Hub> hub;

        FactoryService(Provider provider, String type, Optional<Hub> hub) {
            super(provider, "TerminalFactory", type, Factory.class.getName(), null, null);
            this.hub = hub;
        }

        @Override
        public Object newInstance(@Nullable Object parameter) throws NoSuchAlgorithmException {
            if (parameter != null) {
                throw new NoSuchAlgorithmException("This terminal factory takes no parameter");
            }
            return new Factory(hub.orElseGet(() -> Settings.current().sharedHub()));
        }
    }

    private static final class Factory extends TerminalFactorySpi {
        private final Hub hub;

        Factory(Hub hub) {
            this.hub = hub;
        }

        @Override
        protected CardTerminals engineTerminals() {
            return new Terminals(hub);
        }
    }
}
