import java.io.FileInputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/** A consumer that polls until it gets any input. Arguments: a properties file, then the topics. See member.ts. */
public class Member {
  public static void main(String[] args) throws IOException {
    var properties = new Properties();
    try (var file = new FileInputStream(args[0])) {
      properties.load(file);
    }
    try (var consumer = new KafkaConsumer<>(properties, new ByteArrayDeserializer(), new ByteArrayDeserializer())) {
      consumer.subscribe(List.of(args).subList(1, args.length), new ConsumerRebalanceListener() {
        public void onPartitionsRevoked(Collection<TopicPartition> revoked) {
          LockSupport.parkNanos(1_000_000 * Long.parseLong(properties.getProperty("rig.revoke.ms", "0")));
        }

        public void onPartitionsAssigned(Collection<TopicPartition> added) {
          var held = consumer.assignment().stream().map(partition -> " " + partition);
          System.out.println("holds" + held.collect(Collectors.joining()));
        }
      });
      while (System.in.available() == 0) consumer.poll(Duration.ofMillis(200));
    }
  }
}
