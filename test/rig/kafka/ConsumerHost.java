import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.WakeupException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/** Runs many consumers, each in a thread. consumer-host.ts describes the commands and the output. */
public class ConsumerHost {
  public static void main(String[] args) throws IOException {
    new Thread(ConsumerHost::reportStalls).start();
    print("host", "started", "");
    var consumers = new HashMap<String, PollLoop>();
    var input = new BufferedReader(new InputStreamReader(System.in));
    for (String line; (line = input.readLine()) != null; ) {
      var words = List.of(line.split(" "));
      if (words.get(0).equals("start")) {
        var loop = new PollLoop(words);
        consumers.put(loop.id, loop);
        loop.start();
      } else {
        consumers.remove(words.get(1)).end(words.get(0).equals("kill"));
      }
    }
    System.exit(0);
  }

  static void print(String id, String kind, String detail) {
    System.out.println(System.currentTimeMillis() + " " + id + " " + kind + " " + detail);
  }

  static void reportStalls() {
    while (true) {
      long due = System.currentTimeMillis() + 100;
      sleepMillis(100);
      long lateness = System.currentTimeMillis() - due;
      if (lateness > 50) print("host", "stalled", String.valueOf(lateness));
    }
  }

  static void sleepMillis(long millis) {
    try {
      Thread.sleep(millis);
    } catch (InterruptedException interruption) {
      throw new IllegalStateException(interruption);
    }
  }

  static class PollLoop extends Thread implements ConsumerRebalanceListener {
    final String id;
    final long batchMillis;
    final List<String> topics;
    final Properties properties = new Properties();
    volatile KafkaConsumer<byte[], byte[]> consumer;
    volatile boolean isEnding;
    volatile boolean isKilled;

    PollLoop(List<String> words) {
      id = words.get(1);
      batchMillis = Long.parseLong(words.get(2));
      topics = List.of(words.get(3).split(","));
      for (var setting : words.subList(4, words.size())) {
        var keyAndValue = setting.split("=", 2);
        properties.put(keyAndValue[0], keyAndValue[1]);
      }
    }

    void end(boolean isKilled) {
      this.isKilled = isKilled;
      isEnding = true;
      if (consumer != null) consumer.wakeup();
    }

    public void run() {
      try {
        consumer = new KafkaConsumer<>(properties, new ByteArrayDeserializer(), new ByteArrayDeserializer());
        consumer.subscribe(topics, this);
        print(id, "started", "");
        while (!isEnding) pollOnce();
      } catch (WakeupException expected) {
        // The host asked this consumer to end.
      } catch (RuntimeException failure) {
        print(id, "failed", failure.toString().replace('\n', ' '));
      }
      print(id, "closing", "");
      try {
        if (isKilled) closeWithoutLeaving();
        else if (consumer != null) consumer.close();
      } catch (ReflectiveOperationException | RuntimeException failure) {
        print(id, "failed", failure.toString().replace('\n', ' '));
      }
      print(id, "ended", "");
    }

    void pollOnce() {
      // A busy consumer's poll returns at once. On an empty topic, a short timeout stands in for that.
      var records = consumer.poll(Duration.ofMillis(batchMillis > 0 ? 100 : 1000));
      if (!records.isEmpty()) report("read", records.partitions());
      if (batchMillis > 0 && !consumer.assignment().isEmpty()) {
        sleepMillis(ThreadLocalRandom.current().nextLong(2 * batchMillis));
      }
    }

    /** CloseOptions came with Kafka 4.1. Reflection lets this file compile against older releases too. */
    void closeWithoutLeaving() throws ReflectiveOperationException {
      var optionsClass = Class.forName("org.apache.kafka.clients.consumer.CloseOptions");
      var operationClass = Class.forName(optionsClass.getName() + "$GroupMembershipOperation");
      var options = optionsClass.getMethod("timeout", Duration.class).invoke(null, Duration.ZERO);
      var remain = operationClass.getField("REMAIN_IN_GROUP").get(null);
      options = optionsClass.getMethod("withGroupMembershipOperation", operationClass).invoke(options, remain);
      KafkaConsumer.class.getMethod("close", optionsClass).invoke(consumer, options);
    }

    public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
      report("assigned", partitions);
    }

    /** Kafka calls this method for lost partitions too. */
    public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
      report("revoked", partitions);
      if (!isEnding) sleepMillis(Long.parseLong(properties.getProperty("test.revocation.ms", "0")));
    }

    void report(String kind, Collection<TopicPartition> partitions) {
      print(id, kind, partitions.stream().map(String::valueOf).collect(Collectors.joining(" ")));
    }
  }
}
