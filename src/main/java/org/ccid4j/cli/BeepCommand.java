package org.ccid4j.cli;

import java.io.IOException;
import java.time.Duration;
import org.ccid4j.acs.Acr1552u;
import org.ccid4j.acs.AcsReader;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "Sound the reader's buzzer.",
        footer = "%nThe length is rounded up to steps of 100 ms, up to 25500; on the ACR1552U to 10 ms, up to 2550.")
final class BeepCommand implements Action {
    @Parameters(paramLabel = "MILLISECONDS", arity = "0..1", description = "How long. Default: 100.")
    private int milliseconds = 100;

    @Option(names = "--repeat", paramLabel = "TIMES", description = "ACR1552U: beep up to 255 times.")
    private @Nullable Integer times;

    @Option(
            names = "--pause",
            paramLabel = "MILLISECONDS",
            description = "With --repeat: the silence between. Default: as long as a beep.")
    private @Nullable Integer pause;

    @Override
    public void run(Context context) throws IOException {
        Duration length = Duration.ofMillis(milliseconds);
        if (times != null) {
            try (Acr1552u reader = Acr1552u.open(context.readerInfo())) {
                reader.beep(length, pause == null ? length : Duration.ofMillis(pause), times);
            }
        } else if (pause != null) {
            throw new IllegalArgumentException("--pause needs --repeat TIMES");
        } else {
            try (AcsReader reader = AcsReader.open(context.readerInfo())) {
                reader.beep(length);
            }
        }
        context.output().json(JsonObject.of("milliseconds", milliseconds));
    }
}
