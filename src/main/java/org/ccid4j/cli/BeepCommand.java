package org.ccid4j.cli;

import java.io.IOException;
import java.time.Duration;
import org.ccid4j.acs.AcsReader;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        description = "Sound the reader's buzzer.",
        footer = "%nThe length is rounded up to steps of 100 ms, up to 25500; on the ACR1552U to 10 ms, up to 2550.")
final class BeepCommand implements Action {
    @Parameters(paramLabel = "MILLISECONDS", arity = "0..1", description = "How long. Default: 100.")
    private int milliseconds = 100;

    @Override
    public void run(Context context) throws IOException {
        try (AcsReader reader = AcsReader.open(context.readerInfo())) {
            reader.beep(Duration.ofMillis(milliseconds));
        }
        context.output().json(JsonObject.of("milliseconds", milliseconds));
    }
}
