package org.ccid4j.cli;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.stream.Collectors;
import org.ccid4j.Bytes;
import org.ccid4j.internal.Text;
import org.ccid4j.iso7816.Atr;
import org.ccid4j.iso7816.StorageCard;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(description = "Explain the card's ATR, or one that is given.")
final class AtrCommand implements Action {
    @Parameters(paramLabel = "HEX", arity = "0..*", description = "An ATR; then no reader is needed.")
    private List<Bytes> parts = new ArrayList<>();

    @Override
    public void run(Context context) throws IOException {
        Atr atr = parts.isEmpty()
                ? context.card().atr()
                : Atr.lenient(parts.stream().reduce(Bytes.EMPTY, Bytes::concat));
        Output output = context.output();
        Map<String, String> interfaceBytes = interfaceBytes(atr);
        output.line(atr.toString());
        atr.cardName().ifPresent(name -> output.field("Card", name));
        atr.storageCard().ifPresent(card -> output.field("Standard", card.standardName()));
        output.field("Convention", convention(atr));
        output.field("Protocols", atr.protocols().stream().map(Object::toString).collect(Collectors.joining(", ")));
        interfaceBytes.forEach(output::field);
        output.field("Historical bytes", atr.historicalBytes() + asText(atr.historicalBytes()));
        atr.defect().ifPresent(defect -> output.field("Defect", defect));
        output.json(JsonObject.of("atr", atr)
                .with("card", atr.cardName())
                .with("standard", atr.storageCard().map(StorageCard::standardName))
                .with("convention", convention(atr))
                .with("protocols", atr.protocols())
                .with("interfaceBytes", interfaceBytes)
                .with("historicalBytes", atr.historicalBytes())
                .with("defect", atr.defect()));
        if (!parts.isEmpty() && atr.defect().isPresent()) {
            throw new IllegalArgumentException(
                    "The ATR is faulty: " + atr.defect().get());
        }
    }

    private static String convention(Atr atr) {
        return atr.isInverseConvention() ? "inverse" : "direct";
    }

    private static Map<String, String> interfaceBytes(Atr atr) {
        Map<String, String> named = new LinkedHashMap<>();
        for (int group = 1; group == 1 || atr.td(group - 1).isPresent(); group++) {
            List<OptionalInt> values = List.of(atr.ta(group), atr.tb(group), atr.tc(group), atr.td(group));
            for (int letter = 0; letter < values.size(); letter++) {
                String name = "T" + "ABCD".charAt(letter) + group;
                values.get(letter).ifPresent(value -> named.put(name, Text.hex(value, 2)));
            }
        }
        return named;
    }

    /** Many cards spell their name there. */
    private static String asText(Bytes historical) {
        String text = new String(historical.toArray(), StandardCharsets.US_ASCII);
        return text.matches(".*[A-Za-z0-9 ]{4}.*") ? "  \"" + text.replaceAll("[^ -~]", ".") + "\"" : "";
    }
}
