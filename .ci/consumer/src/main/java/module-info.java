module shop {
    requires dev.urva.chain;
    requires dev.urva.mongo;

    opens shop to
            dev.urva.core,
            dev.urva.mongo;
}
