import org.jspecify.annotations.NullMarked;

/** Request validation chains, standard validators and sanitizers, and HTTP filters. */
@SuppressWarnings("requires-automatic")
@NullMarked
module dev.urva.chain {
    requires transitive dev.urva.core;
    requires com.fasterxml.jackson.core;
    requires com.google.i18n.phonenumbers.libphonenumber;
    requires static jakarta.servlet;
    requires static jdk.httpserver;

    exports dev.urva.chain;
    exports dev.urva.chain.http;
    exports dev.urva.chain.standard;
}
