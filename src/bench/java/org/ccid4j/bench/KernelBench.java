package org.ccid4j.bench;

import java.util.Locale;

/** Runs in the lab's guest, plays the simulated readers, and lets the peers take turns. */
final class KernelBench {
    private KernelBench() {}

    public static void main(String[] names) throws Exception {
        Locale.setDefault(Locale.ROOT);
        try (Peer ours = Peer.ccid4j();
                Peer pcscd = new PcscdPeer("ccid")) {
            for (String name : names) {
                switch (name) {
                    case "apdu" -> ApduBench.run(ours, pcscd);
                    case "tap" -> TapBench.run(ours, pcscd);
                    case "idle" -> IdleBench.run(ours, pcscd);
                    case "extended" -> ExtendedBench.run(ours, pcscd);
                    default -> throw new IllegalArgumentException(name);
                }
            }
        }
    }
}
