package dev.urva.chain.standard;

import dev.urva.chain.internal.text.Colours;
import dev.urva.chain.internal.text.Encodings;
import org.bson.types.ObjectId;

/**
 * Validators of encodings, hashes, generated ids and colours.
 *
 * @param <R> a chain, or the function itself
 */
public interface EncodingValidators<R> extends Validating<R> {

    /**
     * Requires Base32.
     *
     * @return the validator, or on a chain the chain
     */
    default R isBase32() {
        return isBase32(Base32Options.defaults());
    }

    /**
     * Requires Base32.
     *
     * @param options how
     * @return the validator, or on a chain the chain
     */
    default R isBase32(Base32Options options) {
        return satisfies(text -> Encodings.isBase32(text, options.crockford));
    }

    /**
     * Requires Base58.
     *
     * @return the validator, or on a chain the chain
     */
    default R isBase58() {
        return satisfies(Encodings.BASE_58);
    }

    /**
     * Requires Base64.
     *
     * @return the validator, or on a chain the chain
     */
    default R isBase64() {
        return isBase64(Base64Options.defaults());
    }

    /**
     * Requires Base64.
     *
     * @param options how
     * @return the validator, or on a chain the chain
     */
    default R isBase64(Base64Options options) {
        return satisfies(text -> Encodings.isBase64(text, options.urlSafe, options.padding));
    }

    /**
     * Requires a JSON object or array.
     *
     * @return the validator, or on a chain the chain
     */
    default R isJSON() {
        return isJSON(JsonOptions.defaults());
    }

    /**
     * Requires a JSON object or array.
     *
     * @param options how
     * @return the validator, or on a chain the chain
     */
    default R isJSON(JsonOptions options) {
        return satisfies(text -> Encodings.isJson(text, options.allowPrimitives, options.allowAnyValue));
    }

    /**
     * Requires the three parts of a JSON Web Token; the signature is not verified.
     *
     * @return the validator, or on a chain the chain
     */
    default R isJWT() {
        return satisfies(Encodings.JWT);
    }

    /**
     * Requires the hexadecimal digest of an algorithm.
     *
     * @param algorithm such as {@code sha256}
     * @return the validator, or on a chain the chain
     */
    default R isHash(String algorithm) {
        return satisfies(Encodings.digests(algorithm));
    }

    /**
     * Requires an MD5 digest in small letters.
     *
     * @return the validator, or on a chain the chain
     */
    default R isMD5() {
        return satisfies(Encodings.MD5);
    }

    /**
     * Requires an ObjectId.
     *
     * @return the validator, or on a chain the chain
     */
    default R isMongoId() {
        return satisfies(ObjectId::isValid);
    }

    /**
     * Requires a UUID of versions 1 to 8, or the nil or max UUID.
     *
     * @return the validator, or on a chain the chain
     */
    default R isUUID() {
        return isUUID("all");
    }

    /**
     * Requires a UUID of one version.
     *
     * @param version 1 to 8
     * @return the validator, or on a chain the chain
     */
    default R isUUID(int version) {
        return isUUID(String.valueOf(version));
    }

    /**
     * Requires a UUID of one kind.
     *
     * @param kind a version, {@code nil}, {@code max}, {@code all}, or {@code loose} for any digits
     *
     * @return the validator, or on a chain the chain
     */
    default R isUUID(String kind) {
        return satisfies(text -> Encodings.isUuid(text, kind));
    }

    /**
     * Requires a ULID.
     *
     * @return the validator, or on a chain the chain
     */
    default R isULID() {
        return satisfies(Encodings.ULID);
    }

    /**
     * Requires a semantic version.
     *
     * @return the validator, or on a chain the chain
     */
    default R isSemVer() {
        return satisfies(Encodings.SEMANTIC_VERSION);
    }

    /**
     * Requires a hexadecimal colour.
     *
     * @return the validator, or on a chain the chain
     */
    default R isHexColor() {
        return isHexColor(HexColorOptions.defaults());
    }

    /**
     * Requires a hexadecimal colour.
     *
     * @param options how
     * @return the validator, or on a chain the chain
     */
    default R isHexColor(HexColorOptions options) {
        return satisfies(text -> Colours.isHex(text, options.requireHashtag));
    }

    /**
     * Requires an rgb or rgba colour.
     *
     * @return the validator, or on a chain the chain
     */
    default R isRgbColor() {
        return isRgbColor(RgbOptions.defaults());
    }

    /**
     * Requires an rgb or rgba colour.
     *
     * @param options how
     * @return the validator, or on a chain the chain
     */
    default R isRgbColor(RgbOptions options) {
        return satisfies(text -> Colours.isRgb(text, options.includePercentValues, options.allowSpaces));
    }

    /**
     * Requires an hsl or hsla colour.
     *
     * @return the validator, or on a chain the chain
     */
    default R isHSL() {
        return satisfies(Colours::isHsl);
    }
}
