// The question why a partition stayed or moved, and its answer.

export interface TopicPartition {
  topic: string;
  partition: number;
}

export interface Why {
  reason:
    | 'kept'
    | 'owner-left'
    | 'newer-claim'
    | 'tie'
    | 'balance'
    | 'unsubscribed'
    | 'rack'
    | 'claim-dropped'
    | 'unclaimed'
    | 'gone'
    | 'stateless';
  text: string;
}
