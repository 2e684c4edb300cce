package dev.urva.mongo.internal.batch;

/** An item that passed its checks, with its index among all. */
record Ready(int index, BatchItem item) {}
