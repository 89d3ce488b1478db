package org.ccid4j.qa;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayInputStream;
import java.time.Duration;
import java.util.List;
import javax.xml.parsers.DocumentBuilderFactory;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Size;
import org.ccid4j.reader.Readers;
import org.ccid4j.sim.Fault;
import org.ccid4j.sim.Simulator;
import org.junit.jupiter.api.Test;
import org.w3c.dom.Document;
import org.w3c.dom.Element;

class JUnitXmlTest {
    @Test
    void report_hasACaseForEachCheck_andTheFramesOfAFailure() throws Exception {
        Report report = BentReader.of("acr122u").replies(0x7F, 8, "FB").judge(Conformance.all());
        Document xml = parse(report);
        assertEquals(
                report.results().size(), xml.getElementsByTagName("testcase").getLength());
        assertEquals("1", xml.getDocumentElement().getAttribute("failures"));
        assertEquals(
                report.count(Verdict.SKIPPED) + report.count(Verdict.KNOWN_QUIRK),
                xml.getElementsByTagName("skipped").getLength());
        Element failure = (Element) xml.getElementsByTagName("failure").item(0);
        assertEquals("error.bad-type", ((Element) failure.getParentNode()).getAttribute("name"));
        assertTrue(failure.getTextContent().matches("(?s)A message.*\n> 7F0000000000..000000\n< 810000000000..42FB00"));
    }

    @Property(seed = "6", tries = 100)
    void textFromADevice_cannotBreakIt(@ForAll @Size(max = 20) char[] characters) throws Exception {
        String name = "x]]><a b=\"&amp;\u0000\uD800\uFFFF😀" + new String(characters);
        Report report =
                BentReader.of("tpdu").named(name).judge(Conformance.all().only(List.of("descriptor.type")));
        assertEquals(report.reader(), parse(report).getDocumentElement().getAttribute("name"));
        assertTrue(report.reader().startsWith("x]]><a b=\"&amp;\\x00\\uD800\\uFFFF😀"), report::reader);
    }

    @Test
    void script_leavesOutTheDataOfItsCommands() throws Exception {
        try (Readers readers = Readers.of(Simulator.of("acr122u:classic1k"))) {
            Report report = Script.parse("<keys>", "FF 82 00 00 06 A0A1A2A3A4A5 => 6300")
                    .run(readers.open().slot());
            Element test =
                    (Element) parse(report).getElementsByTagName("testcase").item(0);
            assertEquals("<keys>", test.getAttribute("classname"));
            assertEquals("line 1: FF820000", test.getAttribute("name"));
            assertEquals(1, test.getElementsByTagName("failure").getLength());
            assertFalse(report.toJUnitXml().contains("A0A1"));
        }
    }

    @Test
    void runThatWasCutShort_isNotGreen() throws Exception {
        Report report = BentReader.of("tpdu")
                .fault(Fault.lostReply())
                .judge(Conformance.all().only(List.of("status")).withTimeout(Duration.ofMillis(10)));
        assertEquals(0, report.count(Verdict.FAIL));
        assertEquals(1, parse(report).getElementsByTagName("error").getLength());
    }

    private static Document parse(Report report) throws Exception {
        byte[] bytes = report.toJUnitXml().getBytes(UTF_8);
        return DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(new ByteArrayInputStream(bytes));
    }
}
