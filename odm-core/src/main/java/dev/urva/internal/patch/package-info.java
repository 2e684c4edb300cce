/** RFC 7396 merge patches. */
package dev.urva.internal.patch;
