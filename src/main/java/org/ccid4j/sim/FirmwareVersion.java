package org.ccid4j.sim;

/** Compares the version in a firmware's name with the minimum of a command. */
final class FirmwareVersion {
    private FirmwareVersion() {}

    /**
     * Compares as many trailing characters as {@code minimum} has. So "03.00" is met by both 1.03.00 and 2.03.00, the
     * same release for two kinds of hardware, and "312.0" by V312.1.
     */
    static boolean atLeast(String version, String minimum) {
        return version.substring(Math.max(0, version.length() - minimum.length()))
                        .compareTo(minimum)
                >= 0;
    }
}
