package org.ccid4j.cli;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.PrintStream;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.ccid4j.Bytes;
import org.ccid4j.sim.Fault;
import org.ccid4j.sim.SimulatedReader;
import org.ccid4j.sim.Simulator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The commands sam and emulate, and what config and beep do on this model alone. */
class Acr1552uCommandsTest {
    private static final String EIGHT = "0011223344556677";

    private final SimulatedReader reader = SimulatedReader.acr1552u();
    private final Simulator simulator = Simulator.of(reader);

    @Test
    void emulate_outlivesTheCommand_untilOff() {
        assertEquals(
                "The reader is a Type 2 tag with 15 of 1948 bytes in use",
                ccid("emulate --uri https://www.acs.com.hk").result());
        assertEquals("none", ccid("emulate status").result());
        assertEquals(
                Optional.of(Bytes.hex("D1010B55026163732E636F6D2E686B")),
                reader.phone().readNdef());
        assertTrue(ccid("emulate status --json").result().contains("\"read-completely\""));
        assertEquals("{\"emulating\":false}", ccid("--json emulate off").result());
        assertEquals(Optional.empty(), reader.phone().readNdef());
    }

    @Test
    void emulate_keepsTheOrderOfRecords_andTakesIdentityAndLock() {
        ccid("emulate --text Hi --uri tel:1 --text Ho --language de --felica --uid 010203040506 --lock")
                .result();
        assertEquals(
                Optional.of(Bytes.hex("91010554026465 4869 110102550531 51010554026465 486F")),
                reader.phone().readNdef());
        assertEquals(Optional.of(Bytes.hex("0388010203040506")), reader.phone().uid());
        assertFalse(reader.phone().write(16, Bytes.of(0)));
        assertTrue(ccid("emulate read --felica --json").result().contains("\"uri\":\"tel:1\""));
        ccid("emulate --text Hi --no-lock").result();
        assertTrue(reader.phone().write(40, Bytes.of(0)));
    }

    @ParameterizedTest
    @CsvSource({
        "emulate, --uri",
        "emulate on, off",
        "emulate off --text x, takes no",
        "emulate --text x --uid 01020304, 3 bytes",
        "sam select 11, four hex",
        "sam select 1100 encrypt --cipher rot13 00, three-key-des",
        "sam load-bulk-key 1, local:N",
        "sam generate-key local:1 00 --size 9, 24",
        "beep --pause 5, --repeat",
        "beep 100 --repeat 256, 255",
        "config host-interface keyboard-only, --force"
    })
    void badInput_sendsNothing(String line, String hint) {
        String error = ccid(line).failure(2);
        assertTrue(error.contains(hint), error);
        assertTrue(reader.commands().stream().allMatch(command -> command.data().isEmpty()));
    }

    @Test
    void emulate_refusesWhatDoesNotFit_andOtherModels() {
        assertTrue(ccid("emulate --uid 010203 --text " + "x".repeat(2000))
                .failure(2)
                .contains("1948"));
        assertEquals(0, reader.commandCount());
        assertTrue(ccid("emulate read").failure(1).contains("no NDEF message"));
        assertTrue(Cli.run("--sim", "acr122u", "emulate", "off").failure(1).contains("ACR1552U"));
    }

    @Test
    void sam_listsSockets() {
        assertTrue(Cli.run("--sim", "acr1222l", "sam").result().matches("sam1  3B\\w+\nsam2  empty\nsam3  empty"));
        assertTrue(Cli.run("--sim", "acr122u", "sam").failure(1).contains("no SAM socket"));
        reader.remove(1);
        assertTrue(ccid("sam select 1100").failure(4).contains("no card"));
    }

    @Test
    void sam_runsEveryStepInOrder() {
        ccid(("sam select 1100 apdu 0084000008 generate-key global:2 @ --size 24 diversify terminal-key local:1 @"
                                + " diversify card-key local:2 @ diversify account-key local:3 @ diversify secret-code local:4 @ --size 24"
                                + " load-bulk-key local:5 load-iv local:5 @ prepare-authentication acos @ --cipher des"
                                + " verify-authentication acos @ encrypt --mode cbc --key bulk @ encrypt @ decrypt --cipher aes @@"
                                + " get-secret-code --decrypt verify-inquire-account --account-mac --authenticated @@@0000000000"
                                + " prepare-transaction debit @0000000000 verify-debit-certificate @@00000000 get-key local:1 @"
                                + " get-key local:1 @ --serial @ --size 24 get-plus-key local:1 @ 4001 --mac"
                                + " get-desfire-key local:1 @ ev1-16-same 2 --key-version 7")
                        .replace("@", EIGHT))
                .result();
        String headers = reader.commands().stream()
                .map(command -> command.data().toString())
                .filter(apdu -> apdu.startsWith("80"))
                .map(apdu -> apdu.substring(2, 8))
                .collect(Collectors.joining(" "));
        assertEquals(
                "880202 720381 720482 720283 728184 720585 720685 780100 7A0000 740203 740001 768101 760000 7C0600"
                        + " 7E00E6 700000 CA0081 CA0281 CA0381 CA8981",
                headers);
    }

    @Test
    void sam_printsWhatCameBeforeARefusal() {
        Cli run = ccid("sam load-bulk-key local:1 encrypt --key bulk " + EIGHT + " encrypt " + EIGHT + " --json");
        assertTrue(run.failure(1).contains("6A83 KEY_NOT_PREPARED"), run::toString);
        assertEquals(
                "[{\"step\":\"load-bulk-key\",\"result\":\"\"},{\"step\":\"encrypt\",\"result\":\"FFEEDDCCBBAA9988\"}]",
                run.out().strip());
    }

    @Test
    void sam_sendsNothing_ifALaterStepHasAWrongLength() {
        String error = ccid("sam select 1100 generate-key local:1 " + EIGHT + " encrypt 0011")
                .failure(2);
        assertTrue(error.contains("whole blocks of 8"), error);
        assertEquals(List.of(), reader.commands());
    }

    @Test
    void sam_keepsSharedOptionsAcrossARepeatedStep() {
        String steps = "sam select 1100 select 1101 select 1102";
        assertTrue(Cli.run(("--json " + steps + " --sim acr1552u").split(" "))
                .result()
                .startsWith("[{"));
        assertTrue(Cli.run(("--sim acr1552u " + steps + " --json").split(" "))
                .result()
                .startsWith("[{"));
    }

    @Test
    void sam_readsStepsFromInput() {
        String input =
                "\uFEFF# a comment\r\n\r\n encrypt --key bulk " + EIGHT + "\r\ndecrypt --key bulk FFEEDDCCBBAA9988";
        assertEquals(
                "ok\nFFEEDDCCBBAA9988\n" + EIGHT,
                Cli.run(simulator, input, false, "sam", "--stdin", "load-bulk-key", "local:1")
                        .result());
        assertTrue(Cli.run(simulator, "frobnicate", false, "sam", "--stdin")
                .failure(2)
                .contains("frobnicate"));
        assertTrue(
                Cli.run(simulator, "s\0e\0", false, "sam", "--stdin").failure(2).contains("UTF-8"));
    }

    @Test
    void sam_readsUtf16Input() {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        PrintStream printer = new PrintStream(out, true, UTF_8);
        InputStream in = new ByteArrayInputStream("\uFEFFselect 1100\r\n".getBytes(UTF_16LE));
        assertEquals(
                0, Main.run(List.of("sam", "--stdin"), new Terminal(in, printer, printer, () -> false), simulator));
        assertEquals("ok", out.toString(UTF_8).strip());
    }

    @Test
    void config_checksRfPowerAfterTheRestart() {
        Cli run = ccid("config rf-power 40");
        assertEquals("rf-power is now 40", run.result());
        assertEquals("The reader restarts", run.err().strip());
        assertEquals("40", ccid("config rf-power").result());
    }

    @Test
    void config_reportsRfPowerThatTheRestartLost() {
        Bytes getPower = Bytes.hex("E0 00 00 50 00");
        reader.inject(Fault.rewrite((command, reply) -> command.slice(10).equals(getPower)
                ? reply.slice(0, reply.length() - 1).concat(Bytes.of(0))
                : reply));
        assertTrue(ccid("config rf-power 40").failure(1).contains("rf-power is automatic"));
    }

    @Test
    void config_keyboardOnlyIsForced() {
        assertEquals(
                "host-interface is now keyboard-only",
                ccid("config host-interface keyboard-only --force").result());
        assertTrue(
                reader.commands().stream().anyMatch(command -> command.data().equals(Bytes.hex("E0 00 00 93 01 00"))));
    }

    @Test
    void beep_repeats() {
        ccid("beep 50 --repeat 3 --pause 20").result();
        assertEquals(Collections.nCopies(3, Duration.ofMillis(50)), reader.beeps());
    }

    private Cli ccid(String line) {
        return Cli.on(simulator, line.split(" "));
    }
}
