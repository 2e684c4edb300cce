package dev.urva.spring.shop;

/** A custom fragment. */
interface Stocktaking {
    void sell(String id, int units);
}
