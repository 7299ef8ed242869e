// The library's entry.
export { assign, type AssignOptions } from './clients/assign';
export type { AssignInput } from './assign/input';
export type { Plan } from './assign/plan';
export { assignTargets, type TargetPlan, type TargetsOptions } from './broker/assign-targets';
export type { TargetsInput } from './assign/targets/input';
export { LeaderError, UserError } from './errors';
export type { PartitionsByTopic as Partitions } from './model/partitions';
