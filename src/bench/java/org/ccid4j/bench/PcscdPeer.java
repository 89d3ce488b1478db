package org.ccid4j.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The client on the JDK's provider. pcscd holds every reader, so it runs only while it is this peer's turn. */
final class PcscdPeer extends Peer {
    /** pcscd loads whichever driver it finds first, so the job has moved them all aside. */
    private static final Path DRIVERS = Path.of("/usr/lib/pcsc/drivers");

    private final String bundle;
    private Process pcscd;

    PcscdPeer(String driver) throws IOException {
        super(
                "SunPCSC, pcscd, " + driver,
                java(
                        "--add-opens=java.smartcardio/sun.security.smartcardio=ALL-UNNAMED",
                        PcscClient.class.getName(),
                        "SunPCSC"));
        bundle = "ifd-" + driver + ".bundle";
    }

    @Override
    void take(String reader) throws IOException {
        Files.move(DRIVERS.resolveSibling(bundle), DRIVERS.resolve(bundle));
        pcscd = new ProcessBuilder("pcscd", "--foreground", "--critical")
                .inheritIO()
                .start();
        super.take(reader);
    }

    @Override
    void release() throws IOException, InterruptedException {
        super.release();
        pcscd.destroy();
        pcscd.waitFor();
        Files.move(DRIVERS.resolve(bundle), DRIVERS.resolveSibling(bundle));
    }

    @Override
    long driverPid() {
        return pcscd.pid();
    }
}
