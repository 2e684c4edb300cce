/** Chains as HTTP middleware, for servlets and for the JDK's server. */
@NullMarked
package dev.urva.chain.http;

import org.jspecify.annotations.NullMarked;
