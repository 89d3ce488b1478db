package org.ccid4j.smartcardio;

import java.security.Security;
import org.jspecify.annotations.Nullable;

/** What {@code -javaagent} runs: it puts the provider first, and changes no class. */
final class Agent {
    private Agent() {}

    public static void premain(@Nullable String arguments) {
        if (arguments != null && !arguments.isEmpty()) {
            System.err.println("ccid4j: the agent takes no arguments. Use -Dccid4j.sim=... or -Dccid4j.usbip=...");
            System.exit(2);
        }
        Security.insertProviderAt(new CcidProvider(), 1);
    }
}
