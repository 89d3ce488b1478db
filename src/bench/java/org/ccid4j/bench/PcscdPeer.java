package org.ccid4j.bench;

import java.io.IOException;

/** The client on the JDK's provider. pcscd holds every reader, so it runs only while it is this peer's turn. */
final class PcscdPeer extends Peer {
    private Process pcscd;

    PcscdPeer() throws IOException {
        super(
                "SunPCSC, pcscd, libccid",
                java(
                        "--add-opens=java.smartcardio/sun.security.smartcardio=ALL-UNNAMED",
                        PcscClient.class.getName(),
                        "SunPCSC"));
    }

    @Override
    void take(String reader) throws IOException {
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
    }

    @Override
    long driverPid() {
        return pcscd.pid();
    }
}
