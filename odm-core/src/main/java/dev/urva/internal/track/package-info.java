/** Live documents, lists and maps, with their baselines and what has changed since. */
package dev.urva.internal.track;
