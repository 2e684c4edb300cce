/** What differs by country: codes, places, phones and official numbers. */
@NullMarked
package dev.urva.chain.internal.region;

import org.jspecify.annotations.NullMarked;
