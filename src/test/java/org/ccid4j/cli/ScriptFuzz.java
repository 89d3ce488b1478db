package org.ccid4j.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import javax.xml.parsers.SAXParser;
import javax.xml.parsers.SAXParserFactory;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.acs.AcsReader;
import org.ccid4j.acs.Setting;
import org.ccid4j.fuzz.Input;
import org.ccid4j.fuzz.PlayedDevice;
import org.ccid4j.fuzz.Target;
import org.ccid4j.qa.Report;
import org.ccid4j.qa.Script;
import org.ccid4j.reader.Readers;
import org.ccid4j.sim.Fault;
import org.ccid4j.sim.Simulator;
import org.ccid4j.usb.UsbDeviceInfo;
import org.xml.sax.helpers.DefaultHandler;

/** Scripts, fault names and values of settings, and the XML and JSON that carry a device's text. Fuzzed scripts are not run: they may wait. */
public final class ScriptFuzz implements Target {
    private static final Pattern POSITION =
            Pattern.compile("(This is no text file: )?test\\.apdu(, line \\d+|: the script has no commands).*");
    private static final JsonFactory JSON = new JsonFactory();

    private final UsbDeviceInfo sound =
            Simulator.of("short-apdu").devices().get(0).info();
    private final List<Setting> settings = new ArrayList<>();
    private final SAXParser xml;

    public ScriptFuzz() throws Exception {
        SAXParserFactory factory = SAXParserFactory.newInstance();
        factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
        xml = factory.newSAXParser();
        for (String model : List.of("acr122u", "acr1222l", "acr1552u")) {
            try (Readers readers = Readers.of(Simulator.of(model))) {
                settings.addAll(AcsReader.of(readers.open()).settings());
            }
        }
    }

    @Override
    public List<Input> seeds() {
        return List.of(
                Input.ofText(0, 0, "# exit\nreset\nFF CA 00 \\\n 00 00\nexit\n"),
                new Input(0, 0, Bytes.of("reset => 3B *\r\n00A4040000\r\n".getBytes(StandardCharsets.UTF_16))),
                Input.ofText(0, 0, """
                        version 1
                        slot picc
                        on-failure continue
                        protocol T=1
                        wait card 1.5s
                        repeat 3
                          apdu 00B0000000 => ?? * 9000 | 6A82 within 50ms
                          escape E0000018 00 => E1*
                        end
                        ccid 65
                        raw 65 00000000 00 00 000000
                        wait 5ms
                        wait removal
                        """),
                Input.ofText(1, 0, "delay=200@5%"),
                Input.ofText(1, 0, "block-size=16@3"),
                Input.ofText(2, 0, "on"),
                Input.ofText(3, 0, "<Reader & \"Co\"> ]]> é\u001B"));
    }

    @Override
    public boolean run(Input input) throws Exception {
        return switch (input.choice() % 4) {
            case 0 -> script(input);
            case 1 -> argument(() -> Fault.parse(input.text(), 1));
            case 2 ->
                argument(() -> settings.get(input.variant() % settings.size()).danger(input.text()));
            default ->
                report(
                        input.variant() % 2 == 0
                                ? input.text()
                                : new String(input.body().toArray(), StandardCharsets.UTF_16LE));
        };
    }

    private static boolean script(Input input) throws IOException {
        try {
            Target.assertPrintable(Script.read(
                            "test.apdu", new ByteArrayInputStream(input.body().toArray()))
                    .warnings());
            return true;
        } catch (MalformedDataException e) {
            assertTrue(POSITION.matcher(e.getMessage()).matches(), e.getMessage());
            return Target.refused(e);
        }
    }

    private static boolean argument(Runnable parse) {
        try {
            parse.run();
            return true;
        } catch (IllegalArgumentException e) {
            return Target.refused(e);
        }
    }

    /** The text names both the reader and the script. */
    private boolean report(String text) throws Exception {
        UsbDeviceInfo named = new UsbDeviceInfo("1-1", 2, sound.descriptors(), Map.of(1, text, 2, text, 3, text));
        try (Readers readers =
                Readers.of(PlayedDevice.of(named, List.of(Bytes.hex("00 81 020000"), Bytes.hex("00 83 420000"))))) {
            Report report =
                    Script.parse(text, "escape 01 => 02").run(readers.open().slot());
            xml.parse(new ByteArrayInputStream(report.toJUnitXml().getBytes(UTF_8)), new DefaultHandler());
        }
        try (JsonParser json = JSON.createParser(JsonWriter.write(List.of(text)).getBytes(UTF_8))) {
            json.nextToken();
            assertEquals(text, json.nextTextValue());
        }
        return true;
    }
}
