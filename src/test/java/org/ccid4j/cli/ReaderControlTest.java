package org.ccid4j.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.reader.Readers;
import org.ccid4j.sim.Fault;
import org.ccid4j.sim.SimulatedLed;
import org.ccid4j.sim.SimulatedReader;
import org.ccid4j.sim.Simulator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The commands led, beep, config, storage, and the firmware in info. */
class ReaderControlTest {
    @ParameterizedTest
    @ValueSource(strings = {"acr122u", "acr1222l", "acr1552u"})
    void ledAndBeep_workOnEveryModel(String model) {
        SimulatedReader reader = SimulatedReader.of(model);
        Simulator bus = Simulator.of(reader);
        assertEquals(
                "{\"lit\":[\"green\"]}", Cli.on(bus, "led", "GREEN", "--json").result());
        assertEquals(Set.of(SimulatedLed.GREEN), reader.leds());
        Cli.on(bus, "led", "off").result();
        assertEquals(Set.of(), reader.leds());
        Cli.on(bus, "beep").result();
        assertEquals(List.of(Duration.ofMillis(100)), reader.beeps());
    }

    @Test
    void led_blinks_andTellsWhatIsLit() {
        SimulatedReader reader = SimulatedReader.acr122u();
        Simulator bus = Simulator.of(reader);
        Cli.on(bus, "led", "red,green").result();
        Cli.on(bus, "led", "red", "--blink", "1", "--phase", "100", "--beep").result();
        assertEquals(List.of(Duration.ofMillis(100)), reader.beeps());
        assertEquals("green red", Cli.on(bus, "led").result());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            acr122u  | led purple                  | 2 | green, blue, orange, red
            acr122u  | led red off                 | 2 | off alone
            acr122u  | led red --beep              | 2 | --blink
            acr122u  | led blue                    | 1 | only green, red
            acr1552u | beep 3000                   | 2 | 2.55 s
            acr1222l | beep 0                      | 2 | 0.1 s
            tpdu     | beep                        | 1 | ACR122U, ACR1222L or ACR1552U
            acr122u  | config colour               | 2 | polling, polling-types
            acr122u  | config polling-interval 300 | 2 | 250ms, 500ms
            acr122u  | config polling-types a,b    | 2 | type-a, type-b
            acr1222l | config lcd-contrast 16      | 2 | 0..15
            acr122u  | storage read 1              | 1 | needs an ACR1222L
            acr1222l | storage read 3              | 2 | 1 to 2
            acr1222l | storage read 1 257          | 2 | 256
            """)
    void mistakes_nameWhatIsAllowed(String model, String line, int status, String hint) {
        String error = Cli.on(Simulator.of(model), line.split(" ")).failure(status);
        assertTrue(error.contains(hint), error);
    }

    @Test
    void config_writesOnlyWhatDiffers() {
        SimulatedReader reader = SimulatedReader.acr122u();
        Simulator bus = Simulator.of(reader);
        assertEquals(
                "polling-interval is now 500",
                Cli.on(bus, "config", "polling-interval", "500").result());
        assertEquals("500ms", Cli.on(bus, "config", "polling-interval").result());
        reader.clearLog();
        assertTrue(Cli.on(bus, "config", "polling-interval", "500ms", "--json")
                .result()
                .contains("\"written\":false"));
        assertTrue(reader.commands().stream().noneMatch(sent -> sent.data().startsWith(Bytes.hex("FF0051"))));
    }

    @Test
    void config_listsValuesAndChoices_andWhatTheFirmwareLacks() {
        String list = Cli.on(Simulator.of(SimulatedReader.acr1222l("ACR1222L-U V307.1")), "config")
                .result();
        assertTrue(list.contains("250ms\n    The time between two searches for a tag. One of: 250ms, 500ms"), list);
        assertTrue(list.contains("needs firmware 312") && list.contains("lcd-contrast"), list);
    }

    @Test
    void config_goesOnAfterAQueryThatFails_andSaysSo() {
        SimulatedReader reader = SimulatedReader.acr122u();
        reader.inject(Fault.rewrite((command, reply) -> reply.slice(0, 10).concat(Bytes.hex("6300")))
                .onlyFor(0x6B)
                .at(1));
        Cli run = Cli.on(Simulator.of(reader), "config");
        assertEquals(1, run.exitCode());
        assertTrue(run.out().contains("status 6300") && run.out().contains("type-a,type-b"), run.out());
    }

    @Test
    void storage_keepsItsAreasApart() {
        Simulator bus = Simulator.of("acr1222l");
        Cli.on(bus, "storage", "write", "1", "63", "00").result();
        Cli.on(bus, "storage", "write", "2", "A5".repeat(256)).result();
        assertTrue(Cli.on(bus, "storage", "write", "2", "00".repeat(257))
                .failure(2)
                .contains("256"));
        assertEquals("6300", Cli.on(bus, "storage", "read", "1", "2").result());
        assertEquals("A5".repeat(256), Cli.on(bus, "storage", "read", "2").result());
    }

    @Test
    void info_showsFirmwareAndSerialNumber() {
        String info = Cli.run("--sim", "acr1222l", "info").result();
        assertTrue(info.contains("ACR1222L-U V313.1") && info.contains("SIM1222L00000001"), info);
    }

    @Test
    void info_ofABusyReader_stillShowsItsDescriptors() throws Exception {
        Simulator bus = Simulator.of("acr122u");
        try (Readers other = Readers.of(bus)) {
            other.open();
            Cli run = Cli.on(bus, "info");
            assertTrue(run.result().contains("072F:2200") && run.err().contains("firmware version"), run::toString);
        }
    }
}
