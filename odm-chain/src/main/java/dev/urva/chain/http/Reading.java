package dev.urva.chain.http;

import dev.urva.chain.Request;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What has been read of one request, shared by all the guards that it passes. */
final class Reading {
    byte @Nullable [] bytes;
    Charset charset = StandardCharsets.UTF_8;

    /** The fields of a form body, for servlets that ask for parameters. */
    Map<String, List<String>> form = Map.of();

    @Nullable
    Request request;
}
