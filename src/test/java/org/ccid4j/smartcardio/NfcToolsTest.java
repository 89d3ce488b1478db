package org.ccid4j.smartcardio;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.ccid4j.Bytes;
import org.ccid4j.sim.SimulatedCard;
import org.ccid4j.sim.SimulatedReader;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.nfctools.NfcAdapter;
import org.nfctools.api.TagScannerListener;
import org.nfctools.mf.classic.MfClassicNfcTagListener;
import org.nfctools.mf.ul.Type2NfcTagListener;
import org.nfctools.ndef.NdefOperations;
import org.nfctools.ndef.NdefOperationsListener;
import org.nfctools.ndef.wkt.records.UriRecord;
import org.nfctools.scio.Terminal;
import org.nfctools.scio.TerminalHandler;
import org.nfctools.scio.TerminalMode;
import org.nfctools.spi.acs.AcsTerminal;

/** nfctools-core, a library for PC/SC from 2013, as it is. */
class NfcToolsTest {
    private static final String URI = "https://example.org";

    /** The message TLV with one URI record, and the terminator. */
    private static final String TLV = "0310 D1010C55 04 6578616D706C652E6F7267 FE";

    @Test
    void findsTheReaderByItself_andReadsAnUltralight(@TempDir Path folder) throws Exception {
        Bytes pages = Bytes.hex("04525A84 19B21B80 30480000 E1100600" + TLV);
        Path dump = Files.write(folder.resolve("tag.bin"), Arrays.copyOf(pages.toArray(), 64));
        assertEquals(
                URI,
                Jvm.run(
                        folder,
                        SwitchTest.securityOption(folder),
                        "-Dccid4j.sim=acr122u:" + dump,
                        "-cp",
                        System.getProperty("java.class.path"),
                        Program.class.getName()));
    }

    @Test
    void formatsAClassic_andReadsItOnTheNextTap() throws Exception {
        SimulatedReader reader = SimulatedReader.acr122u();
        SimulatedCard tag = SimulatedCard.of("classic1k");
        try (Rig rig = new Rig(reader)) {
            AcsTerminal terminal = new AcsTerminal();
            terminal.setCardTerminal(rig.terminal());
            assertFalse(NfcToolsTest.<Boolean>duringOneTap(terminal, reader, tag, ndef -> {
                boolean wasFormatted = ndef.isFormatted();
                ndef.format(new UriRecord(URI));
                return wasFormatted;
            }));
            assertEquals(
                    Bytes.hex(TLV), tag.memory().slice(64, 64 + Bytes.hex(TLV).length()));
            assertEquals(URI, duringOneTap(terminal, reader, tag, Program::firstUri));
        }
    }

    /** nfctools stops scanning only once the tag has left. */
    private static <T> T duringOneTap(
            Terminal terminal, SimulatedReader reader, SimulatedCard tag, Function<NdefOperations, T> action)
            throws Exception {
        CountDownLatch ended = new CountDownLatch(1);
        reader.tap(tag);
        T result = Program.onNextTag(terminal, ended, action.andThen(value -> {
            reader.lift();
            return value;
        }));
        ended.await();
        return result;
    }

    /** Knows nothing of ccid4j. */
    static final class Program {
        private Program() {}

        public static void main(String[] args) throws Exception {
            TerminalHandler handler = new TerminalHandler();
            handler.addTerminal(new AcsTerminal());
            System.out.println(onNextTag(handler.getAvailableTerminal(), new CountDownLatch(1), Program::firstUri));
        }

        static String firstUri(NdefOperations ndef) {
            return ((UriRecord) ndef.readNdefMessage().get(0)).getUri();
        }

        static <T> T onNextTag(Terminal terminal, CountDownLatch ended, Function<NdefOperations, T> action)
                throws Exception {
            CompletableFuture<T> result = new CompletableFuture<>();
            NfcAdapter adapter = new NfcAdapter(terminal, TerminalMode.INITIATOR, new TagScannerListener() {
                @Override
                public void onScanningEnded() {
                    ended.countDown();
                }

                @Override
                public void onScanningFailed(Throwable cause) {
                    result.completeExceptionally(cause);
                }

                @Override
                public void onTagHandingFailed(Throwable cause) {
                    result.completeExceptionally(cause);
                }
            });
            NdefOperationsListener listener = ndef -> {
                T value = action.apply(ndef);
                adapter.stopListening();
                result.complete(value);
            };
            adapter.registerTagListener(new Type2NfcTagListener(listener));
            adapter.registerTagListener(new MfClassicNfcTagListener(listener));
            adapter.startListening();
            return result.get(30, TimeUnit.SECONDS);
        }
    }
}
