package dev.urva.chain.http;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;

/** Decodes text, and refuses what could not be stored as it was sent. */
final class BodyText {
    private BodyText() {}

    static String decode(byte[] bytes, Charset charset, String what, int offset) {
        ByteBuffer input = ByteBuffer.wrap(bytes);
        try {
            String text = charset.newDecoder().decode(input).toString();
            if (hasLoneSurrogate(text)) {
                throw Refusal.malformed(what + " has a lone surrogate");
            }
            return text;
        } catch (CharacterCodingException e) {
            throw Refusal.malformed(
                    what + (offset == 0 ? "" : ", from position " + offset + ",") + " is not valid " + charset.name()
                            + " at byte " + input.position() + "; send UTF-8, or declare the charset in Content-Type");
        }
    }

    /** Decodes a whole body, without its byte-order mark. */
    static String of(byte[] body, Charset charset) {
        return withoutMark(decode(body, charset, "The body", 0));
    }

    static String withoutMark(String text) {
        return text.startsWith("\ufeff") ? text.substring(1) : text;
    }

    /** BSON cannot hold half of a pair. JSON's escapes can spell one, and the decoders of UTF-32 and CESU-8 let it through. */
    static boolean hasLoneSurrogate(String text) {
        return text.codePoints().anyMatch(c -> c >= Character.MIN_SURROGATE && c <= Character.MAX_SURROGATE);
    }
}
