package dev.urva.chain.http;

import dev.urva.internal.text.Display;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Decodes a body: by its byte-order mark, else by its declared charset, else as JSON's rules say. Nothing is guessed. */
final class BodyText {
    private static final Pattern CHARSET = Pattern.compile("(?i);\\s*+charset\\s*+=\\s*+\"?([^\";\\s]++)");
    private static final List<Charset> UNICODE = Stream.of("UTF-32LE", "UTF-32BE", "UTF-16LE", "UTF-16BE", "UTF-8")
            .map(Charset::forName)
            .toList();
    private static final String MARK = "\ufeff";

    private BodyText() {}

    static Charset charsetOf(byte[] body, String contentType) {
        for (Charset charset : UNICODE) {
            byte[] mark = MARK.getBytes(charset);
            if (body.length >= mark.length && Arrays.equals(body, 0, mark.length, mark, 0, mark.length)) {
                return charset;
            }
        }
        Matcher declared = CHARSET.matcher(contentType);
        if (declared.find()
                && !Set.of("utf-16", "utf-32").contains(declared.group(1).toLowerCase(Locale.ROOT))) {
            try {
                return Charset.forName(declared.group(1));
            } catch (IllegalArgumentException e) {
                throw Refusal.unsupported(
                        "The charset " + Display.line(declared.group(1)) + " is not known; send UTF-8");
            }
        }
        // JSON and forms start with an ASCII character, whose zero bytes show the width and the byte order.
        return UNICODE.stream()
                .filter(charset -> startsWithAscii(body, charset))
                .findFirst()
                .orElse(StandardCharsets.UTF_8);
    }

    private static boolean startsWithAscii(byte[] body, Charset charset) {
        byte[] sample = "a".getBytes(charset);
        return body.length >= sample.length
                && IntStream.range(0, sample.length).allMatch(i -> (sample[i] == 0) == (body[i] == 0));
    }

    static String decode(byte[] bytes, Charset charset, String what) {
        ByteBuffer input = ByteBuffer.wrap(bytes);
        try {
            return charset.newDecoder().decode(input).toString();
        } catch (CharacterCodingException e) {
            throw Refusal.malformed(what + " is not valid " + charset.name() + " at byte " + input.position()
                    + "; send UTF-8, or declare the charset in Content-Type");
        }
    }

    static String withoutMark(String text) {
        return text.startsWith(MARK) ? text.substring(1) : text;
    }
}
