// Rounds in which a faulty Java release gives a partition to two members. test/java checks each plan against the jar.
import { claiming, inputOf } from './plans';

/** Before 2.8.1, a cooperative member sends no generation, so two claims on a partition always tie. */
const owns = (...indexes: number[]) => ({ version: 1, owned: { orders: indexes } });
const claims = (generation: number, topics: string[]) => ({
  topics,
  ...claiming('sticky', { orders: [1] }, generation),
});

export const TIED_IN_2_8_0 = {
  jar: '2.8.0',
  input: inputOf('cooperative-sticky', { orders: 8 }, { a: owns(1, 0), b: owns(0, 2, 3), c: owns(4, 5, 6) }),
  plan: { a: { orders: [0, 1, 7] }, b: { orders: [0, 2, 3] }, c: { orders: [4, 5, 6] } },
};

export const THREE_CLAIMS_IN_3_5_1 = {
  jar: '3.5.1',
  input: inputOf(
    'sticky',
    { audit: 1, orders: 2 },
    { a: claims(5, ['orders']), b: claims(3, ['audit', 'orders']), c: claims(4, ['orders']) },
  ),
  plan: { a: { orders: [0, 1] }, b: { audit: [0] }, c: { orders: [1] } },
};
