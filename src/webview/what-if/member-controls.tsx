import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { newMemberId, type Scenario } from '../../core/simulate/what-if/scenario';
import { printable } from '../../core/words';
import { FilteredList } from '../parts/filtered-list';
import { Icon } from '../parts/icon';
import { Name } from '../parts/name';
import { useAnswer } from '../worker/use-answer';
import type { ControlProps } from './props';
import { NumberBox } from './number-box';

export function MemberControls({
  group,
  scenario,
  onChange,
  topics,
}: ControlProps & { topics: string[] }): JSX.Element {
  const [openId, setOpenId] = useState<string>();
  const { add = 0, remove = [], pause = [] } = scenario;
  const newcomers = Array.from({ length: add }, (_, i) => ({
    memberId: newMemberId(i),
    name: newMemberId(i),
    isNew: true,
  }));
  const members = [...group.members, ...newcomers];
  const setAction = (memberId: string, action: string): void =>
    onChange({
      ...scenario,
      remove: withOrWithout(remove, memberId, action === 'leaves'),
      pause: withOrWithout(pause, memberId, action === 'pauses'),
    });

  return (
    <fieldset>
      <legend>
        Members <span class="muted">{members.length.toLocaleString('en-US')}</span>
      </legend>
      <FilteredList items={members} namesOf={({ name, memberId }) => [name, memberId]}>
        {({ memberId, name, ...member }) => (
          <>
            <div class="control">
              <button
                class="member"
                aria-expanded={memberId === openId}
                aria-label={`Topics of ${name}`}
                title={`Choose the topics of ${printable(memberId)}`}
                onClick={() => setOpenId(memberId === openId ? undefined : memberId)}
              >
                <Icon name={memberId === openId ? 'chevron-down' : 'chevron-right'} />
                <Name text={name} />
              </button>
              {'isNew' in member ? (
                <span class="muted">joins</span>
              ) : (
                <select
                  aria-label={`What ${name} does`}
                  value={remove.includes(memberId) ? 'leaves' : pause.includes(memberId) ? 'pauses' : 'stays'}
                  onChange={({ currentTarget }) => setAction(memberId, currentTarget.value)}
                >
                  <option value="stays">stays</option>
                  <option value="leaves">leaves</option>
                  <option value="pauses">pauses, returns</option>
                </select>
              )}
            </div>
            {memberId === openId && <SubscriptionCheckboxes {...{ memberId, name, topics, scenario, onChange }} />}
          </>
        )}
      </FilteredList>
      <div class="control">
        <span>New members</span>
        <NumberBox
          label="New members"
          value={add}
          max={1000}
          onChange={(value) => onChange({ ...scenario, add: value })}
        />
      </div>
    </fieldset>
  );
}

interface SubscriptionProps {
  memberId: string;
  name: string;
  topics: string[];
  scenario: Scenario;
  onChange: (scenario: Scenario) => void;
}

function SubscriptionCheckboxes({ memberId, name, topics, scenario, onChange }: SubscriptionProps): JSX.Element | null {
  const { value: current } = useAnswer('subscribedTopicsOf', scenario, memberId);
  const given = new Map(scenario.subscriptions);
  const subscribed = given.get(memberId) ?? current;
  if (!subscribed) return null;
  const set = (topic: string, isIn: boolean): void =>
    onChange({ ...scenario, subscriptions: [...given.set(memberId, withOrWithout(subscribed, topic, isIn))] });
  return (
    <div class="subscription" role="group" aria-label={`Topics of ${name}`}>
      <FilteredList items={topics} namesOf={(topic) => [topic]}>
        {(topic) => (
          <label>
            <input
              type="checkbox"
              checked={subscribed.includes(topic)}
              onChange={({ currentTarget }) => set(topic, currentTarget.checked)}
            />
            {printable(topic)}
          </label>
        )}
      </FilteredList>
    </div>
  );
}

/** The list with the item if `isIn` is true, and otherwise without the item. */
function withOrWithout(list: string[], item: string, isIn: boolean): string[] {
  return [...list.filter((each) => each !== item), ...(isIn ? [item] : [])];
}
