/** Text, its alphabets and encodings, and the formats that the other subjects build on. */
@NullMarked
package dev.urva.chain.internal.text;

import org.jspecify.annotations.NullMarked;
