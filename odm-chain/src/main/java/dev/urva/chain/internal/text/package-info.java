/** Text, its alphabets and encodings, and the formats that the other subjects build on. */
package dev.urva.chain.internal.text;
