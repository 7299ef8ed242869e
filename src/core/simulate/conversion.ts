// A group changes its protocol while it runs. The first KIP-848 member converts it, and it turns classic again when the
// last such member has gone.
import { DEFAULT_BROKER_ASSIGNOR } from '../assign/targets/broker-assignors';
import { ClassicCoordinator } from '../broker/classic-coordinator';
import { Kip848Coordinator } from '../broker/kip-848-coordinator';
import type { MemberConfig } from './member-config';
import type { SimulatedMember } from './simulated-member';
import type { Simulator } from './simulator';

/** Call this before a member joins, and with null after one has gone. Gives whether the group has changed its protocol. */
export function convertIfNeeded(simulator: Simulator, joining: MemberConfig | null): boolean {
  const { coordinator, kip848Members, hooks } = simulator;
  if (!hooks.newKip848Coordinator) return false;
  if (!(coordinator instanceof Kip848Coordinator)) {
    if (!joining?.usesKip848) return false;
    const converted = hooks.newKip848Coordinator(joining.assignors[0]);
    for (const member of coordinator.members()) {
      converted.add(member);
      converted.setTarget(member, simulator.start.inAssignedOrder(member.memberId, member.held));
    }
    simulator.coordinator = converted;
    simulator.remark('the group moves to KIP-848');
    return true;
  }

  if (kip848Members.size > 0 || joining?.usesKip848) {
    // One member that asks for another assignor is enough, as members that want the default do not ask for it.
    const wishes = [...kip848Members, ...(joining?.usesKip848 ? [joining] : [])];
    coordinator.assignor =
      wishes.find(({ assignors }) => assignors[0] !== DEFAULT_BROKER_ASSIGNOR)?.assignors[0] ?? DEFAULT_BROKER_ASSIGNOR;
    return false;
  }
  // An empty group has no protocol, and takes that of the next member.
  if (coordinator.size === 0 && !joining) return false;
  const classic = new ClassicCoordinator<SimulatedMember>({ leaderId: null, order: 'hash-map' });
  for (const member of coordinator.members() as SimulatedMember[]) classic.add(member);
  simulator.coordinator = classic;
  simulator.remark('the group turns classic again');
  return true;
}
