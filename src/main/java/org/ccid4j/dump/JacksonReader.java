package org.ccid4j.dump;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.IOException;
import org.ccid4j.MalformedDataException;
import org.ccid4j.internal.TextFile;

/** The only class that touches jackson-core, which a library user may not have. */
final class JacksonReader {
    private static final int MAX_DEPTH = 32;
    private static final int MAX_VALUES = 20_000;

    private final TextFile file;
    private final JsonParser parser;
    private int values;

    private JacksonReader(TextFile file, JsonParser parser) {
        this.file = file;
        this.parser = parser;
    }

    static Json read(TextFile file) throws MalformedDataException {
        JsonFactory factory = JsonFactory.builder()
                .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS)
                .enable(JsonReadFeature.ALLOW_YAML_COMMENTS)
                .enable(JsonReadFeature.ALLOW_TRAILING_COMMA)
                .build();
        try (JsonParser parser = factory.createParser(file.text())) {
            return new JacksonReader(file, parser).document();
        } catch (MalformedDataException e) {
            throw e;
        } catch (IOException e) {
            // Jackson's own message would quote the text, which may be a key.
            JsonLocation at = e instanceof JsonProcessingException bad ? bad.getLocation() : null;
            throw at == null
                    ? file.error("this is not valid JSON")
                    : file.error(at.getLineNr(), "the JSON is broken or cut short near column " + at.getColumnNr());
        }
    }

    private Json document() throws IOException {
        if (parser.nextToken() != JsonToken.START_OBJECT) {
            throw file.error(line(), "expected a JSON object");
        }
        Json root = value(0);
        if (parser.nextToken() != null) {
            throw file.error(line(), "more follows the end of the JSON object");
        }
        return root;
    }

    private Json value(int depth) throws IOException {
        int line = line();
        if (depth > MAX_DEPTH || ++values > MAX_VALUES) {
            throw file.error(line, "the JSON is too deep or too long for a tag dump");
        }
        return switch (parser.currentToken()) {
            case START_OBJECT -> object(line, depth);
            case VALUE_STRING -> Json.string(line, parser.getText());
            case START_ARRAY -> {
                int start = (int) parser.currentTokenLocation().getCharOffset();
                parser.skipChildren();
                int end = (int) parser.currentLocation().getCharOffset();
                yield Json.verbatim(line, file.text().substring(start, end));
            }
            default -> Json.verbatim(line, parser.getText());
        };
    }

    private Json object(int line, int depth) throws IOException {
        Json object = Json.object(line);
        for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
            parser.nextToken();
            Json member = value(depth + 1);
            Json earlier = object.members.put(key, member);
            if (earlier != null) {
                throw file.error(member.line, "this repeats the key of line " + earlier.line);
            }
        }
        return object;
    }

    private int line() {
        return Math.max(1, parser.currentTokenLocation().getLineNr());
    }
}
