import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoDatabase;
import org.bson.Document;

/** Makes a server a replica set of one, as transactions need that. */
public class Initiate {
    public static void main(String[] arguments) throws InterruptedException {
        try (MongoClient client = MongoClients.create(arguments[0])) {
            MongoDatabase admin = client.getDatabase("admin");
            admin.runCommand(new Document("replSetInitiate", new Document()));
            for (int tries = 0; tries < 300; tries++) {
                if (admin.runCommand(new Document("hello", 1)).getBoolean("isWritablePrimary")) {
                    return;
                }
                Thread.sleep(100);
            }
            throw new IllegalStateException("The server did not become primary");
        }
    }
}
