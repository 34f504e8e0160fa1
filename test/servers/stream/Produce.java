import java.util.Map;
import java.util.HashMap;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;

/** Writes what only Kafka's own producer can: each codec as Java frames it, and transactions. */
public class Produce {
  static String broker;
  static String topic;

  static KafkaProducer<String, String> producer(String setting, String value) {
    Map<String, Object> config = new HashMap<>(Map.of("bootstrap.servers", broker, "batch.size", 200_000, "linger.ms", 200, setting, value));
    return new KafkaProducer<>(config, new StringSerializer(), new StringSerializer());
  }

  static void send(KafkaProducer<String, String> producer, String sku, int count) {
    for (int i = 0; i < count; i++)
      producer.send(new ProducerRecord<>(topic, "{\"sku\":\"" + sku + "\",\"qty\":" + i + "}"));
    producer.flush();
  }

  public static void main(String[] args) throws Exception {
    broker = args[0];
    topic = args[1];
    for (String codec : new String[] {"none", "gzip", "snappy", "lz4", "zstd"})
      try (var producer = producer("compression.type", codec)) {
        send(producer, codec, 5000);
      }
    try (var first = producer("transactional.id", topic + 1); var second = producer("transactional.id", topic + 2)) {
      first.initTransactions();
      second.initTransactions();
      first.beginTransaction();
      second.beginTransaction();
      send(first, "aborted", 3);
      send(second, "committed", 3);
      send(first, "aborted", 3);
      first.abortTransaction();
      second.commitTransaction();
      first.beginTransaction();
      send(first, "retried", 3);
      first.commitTransaction();
      second.beginTransaction();
      send(second, "open", 3);
      System.out.println("open");
      System.in.read();
      second.commitTransaction();
    }
  }
}
