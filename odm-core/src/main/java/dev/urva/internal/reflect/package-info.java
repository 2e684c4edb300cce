/** Generic types with their annotations. Not API. */
package dev.urva.internal.reflect;
