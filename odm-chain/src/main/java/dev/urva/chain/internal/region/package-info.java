/** What differs by country: codes, places, phones and official numbers. */
package dev.urva.chain.internal.region;
