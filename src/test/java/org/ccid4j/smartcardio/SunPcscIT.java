package org.ccid4j.smartcardio;

import static org.junit.jupiter.api.Assertions.assertIterableEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.ccid4j.testing.Lab;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** One program, on the same devices and a real kernel: first on SunPCSC with pcscd and libccid, then on ours. */
class SunPcscIT {
    private static Lab lab;

    @BeforeAll
    static void run() throws Exception {
        lab = Lab.run("provider", Lab.Card.CERTIFICATES, Duration.ofMinutes(8), """
                attach() { usbip --tcp-port "${sim_port[stage]}" attach -r 127.0.0.1 -b "$1"; }
                has_readers() { (($(pcsc_scan -r | grep -c '^[0-9]*: ') == $1)); }
                scenario() {
                  java $LAB_JAVA_FLAGS "$@" -cp target/test-classes org.ccid4j.smartcardio.Scenario /run/lab/stage.in
                }

                # One driver for all readers, with its escape switched on.
                rm -r /usr/lib/pcsc/drivers/ifd-acsccid.bundle
                perl -0pi -e 's|(ifdDriverOptions</key>\\s*<string>)0x0000|${1}0x0001|' /etc/libccid_Info.plist
                echo 'blacklist pn533_usb' >/etc/modprobe.d/no-nfc.conf

                sim_serve stage run_java org.ccid4j.smartcardio.Stage
                start_udev
                start_pcscd
                attach 1-1
                wait_until has_readers 2
                attach 1-2
                wait_until has_readers 3
                section sun scenario
                grep -qx 0 /out/sections/sun.status || fail "the scenario did not finish on SunPCSC"
                stop_pcscd
                section ours scenario -javaagent:/run/lab/ccid4j-cli.jar
                """);
    }

    @Test
    void eachRun_usedItsProvider() {
        assertTrue(lab.section("sun").err().contains("provider SunPCSC"));
        assertTrue(lab.section("ours").err().contains("provider ccid4j"));
    }

    @Test
    void transcripts_areEqualButForWhatTheDocsList() throws IOException {
        List<String> sunPcsc = transcript("sun");
        assertTrue(sunPcsc.size() >= 40);
        assertIterableEquals(Transcripts.withDocumentedDifferences(sunPcsc), transcript("ours"));
    }

    @Test
    void recording_isWhatSunPcscPrints() throws IOException {
        assertIterableEquals(Transcripts.recorded(), transcript("sun"));
    }

    private static List<String> transcript(String section) {
        return lab.section(section).result().lines().toList();
    }
}
