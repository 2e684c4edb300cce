package dev.urva.mongo;

import dev.urva.internal.engine.Plan;
import dev.urva.internal.scalar.Bsons;
import org.bson.BsonDocument;
import org.bson.BsonReader;
import org.bson.BsonWriter;
import org.bson.codecs.Codec;
import org.bson.codecs.DecoderContext;
import org.bson.codecs.EncoderContext;

/** A document on its way out: a value of the model, which is streamed, or BSON that is ready. */
record Outgoing(Object value) {
    record Writer(Plan plan) implements Codec<Outgoing> {
        @Override
        public Class<Outgoing> getEncoderClass() {
            return Outgoing.class;
        }

        @Override
        public void encode(BsonWriter writer, Outgoing outgoing, EncoderContext context) {
            if (outgoing.value() instanceof BsonDocument ready) {
                Bsons.write(writer, ready);
            } else {
                plan.root().write(writer, outgoing.value());
            }
        }

        @Override
        public Outgoing decode(BsonReader reader, DecoderContext context) {
            return new Outgoing(Bsons.read(reader));
        }
    }
}
