package org.ccid4j;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A Java block in the docs is a whole class, or statements that may use readers, reader, slot and card. */
class DocsTest {
    private static final Pattern BLOCK =
            Pattern.compile("^ *```java\\n(.*?)^ *```", Pattern.DOTALL | Pattern.MULTILINE);
    private static final Pattern IMPORT = Pattern.compile("^ *import .*;$", Pattern.MULTILINE);
    private static final Pattern TYPE =
            Pattern.compile("^(?:public |final )*(?:class|record) (\\w+)", Pattern.MULTILINE);
    private static final Pattern LINK = Pattern.compile("]\\((?!https?:|#)([^)#]+)");
    private static final String FIELDS = "Readers readers; Reader reader; Slot slot; Card card;";

    @Test
    void javaExamples_compile(@TempDir Path classes) throws IOException {
        String imports = imports();
        List<JavaFileObject> sources = new ArrayList<>();
        for (Path page : pages()) {
            Matcher block = BLOCK.matcher(Files.readString(page));
            while (block.find()) {
                sources.add(source(page, "example" + sources.size(), block.group(1), imports));
            }
        }
        assertFalse(sources.isEmpty());
        DiagnosticCollector<JavaFileObject> diagnostics = new DiagnosticCollector<>();
        List<String> options =
                List.of("-d", classes.toString(), "-proc:none", "-cp", System.getProperty("java.class.path"));
        ToolProvider.getSystemJavaCompiler()
                .getTask(null, null, diagnostics, options, null, sources)
                .call();
        assertEquals(
                List.of(),
                diagnostics.getDiagnostics().stream()
                        .filter(diagnostic -> diagnostic.getKind() == Diagnostic.Kind.ERROR)
                        .map(Object::toString)
                        .toList());
    }

    @Test
    void links_leadToFiles() throws IOException {
        List<String> broken = new ArrayList<>();
        for (Path page : pages()) {
            LINK.matcher(Files.readString(page))
                    .results()
                    .map(link -> link.group(1))
                    .filter(target -> !Files.exists(page.resolveSibling(target)))
                    .forEach(target -> broken.add(page + ": " + target));
        }
        assertEquals(List.of(), broken);
    }

    private static JavaFileObject source(Path page, String packageName, String code, String imports) {
        String head = "package " + packageName + ";" + imports
                + IMPORT.matcher(code).results().map(line -> line.group()).collect(Collectors.joining());
        String body = IMPORT.matcher(code).replaceAll("");
        Matcher type = TYPE.matcher(body);
        boolean whole = type.find();
        String text =
                head + (whole ? body : "class Example {" + FIELDS + " void run() throws Exception {" + body + "}}");
        URI name = URI.create("string:///" + page + "/" + (whole ? type.group(1) : "Example") + ".java");
        return new SimpleJavaFileObject(name, JavaFileObject.Kind.SOURCE) {
            @Override
            public CharSequence getCharContent(boolean ignoreEncodingErrors) {
                return text;
            }
        };
    }

    private static String imports() throws IOException {
        Path root = Path.of("src/main/java");
        try (Stream<Path> files = Files.walk(root)) {
            return Stream.concat(
                            files.filter(file -> file.endsWith("package-info.java"))
                                    .map(file -> root.relativize(file.getParent())
                                            .toString()
                                            .replace('/', '.'))
                                    .filter(name -> !name.contains(".internal") && !name.endsWith(".cli")),
                            Stream.of("java.time", "java.util", "java.nio.file"))
                    .map(name -> "import " + name + ".*;")
                    .collect(Collectors.joining());
        }
    }

    private static List<Path> pages() throws IOException {
        List<Path> pages = new ArrayList<>(List.of(Path.of("README.md")));
        for (String folder : List.of("docs", "native-notes", "udev")) {
            try (Stream<Path> files = Files.walk(Path.of(folder))) {
                files.filter(file -> file.toString().endsWith(".md")).sorted().forEach(pages::add);
            }
        }
        return pages;
    }
}
