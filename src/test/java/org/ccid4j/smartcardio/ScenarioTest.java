package org.ccid4j.smartcardio;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertIterableEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.ccid4j.sim.SimulatedCard;
import org.ccid4j.sim.SimulatedReader;
import org.junit.jupiter.api.Test;

/** The lab's comparison without the lab: SunPCSC's side is a recording. */
class ScenarioTest {
    @Test
    void transcript_equalsThatOfSunPcscButForWhatTheDocsList() throws Exception {
        Thread scenario = Thread.currentThread();
        Stage stage = new Stage(task -> new Thread(() -> {
                    while (!Rig.sleepsForNews(scenario)) {
                        Thread.yield();
                    }
                    task.run();
                })
                .start());
        SimulatedReader standIn = SimulatedReader.acr1552u(0x2308, "ACR1552 R FW 1.03.05");
        standIn.tap(SimulatedCard.of("classic1k"));
        stage.bus.plug("0-1", standIn);
        List<String> expected = Transcripts.withDocumentedDifferences(Transcripts.recorded());
        expected.removeIf(line -> line.startsWith("QEMU"));
        List<String> transcript = new ArrayList<>();
        try (Rig rig = new Rig(stage.bus)) {
            new Scenario(rig.factory, stage::obey, transcript::add).run();
        }
        assertIterableEquals(expected, transcript);
    }

    @Test
    void scenario_importsOnlyTheJdk() throws IOException {
        List<String> imports =
                Files.readAllLines(Path.of("src/test/java/org/ccid4j/smartcardio/Scenario.java")).stream()
                        .filter(line -> line.startsWith("import "))
                        .filter(line -> !line.matches("import (static )?java\\..*"))
                        .toList();
        assertFalse(imports.isEmpty());
        imports.forEach(line -> assertTrue(line.startsWith("import javax.smartcardio."), line));
    }
}
