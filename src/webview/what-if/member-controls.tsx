import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { namesOf, sortedByName } from '../../core/group/member';
import { subscriptionsIn } from '../../core/whatif/scenario';
import { printable } from '../../core/words';
import { Icon } from '../parts/icon';
import { Name } from '../parts/name';
import type { ControlProps } from './controls';
import { NumberBox } from './number-box';

const MOST_UNFILTERED = 5;

export function MemberControls({
  round,
  scenario,
  onChange,
  topics,
}: ControlProps & { topics: string[] }): JSX.Element {
  const [openId, setOpenId] = useState<string>();
  const [filter, setFilter] = useState('');
  const nameOf = namesOf(round.members);
  const present = new Set(round.members.map(({ memberId }) => memberId));
  const members = [...subscriptionsIn(round, scenario)].map(([memberId, subscribed]) => ({ memberId, subscribed }));
  const { add = 0, remove = [], pause = [], subscriptions } = scenario;

  const setFate = (memberId: string, fate: string): void =>
    onChange({
      ...scenario,
      remove: toggled(remove, memberId, fate === 'leaves'),
      pause: toggled(pause, memberId, fate === 'pauses'),
    });
  const setTopics = (memberId: string, subscribed: string[]): void =>
    onChange({ ...scenario, subscriptions: [...new Map(subscriptions).set(memberId, subscribed)] });

  return (
    <fieldset>
      <legend>
        Members <span class="muted">{members.length}</span>
      </legend>
      {(members.length > MOST_UNFILTERED || filter) && (
        <input
          type="text"
          class="filter"
          aria-label="Filter members"
          placeholder="Filter"
          value={filter}
          onInput={({ currentTarget }) => setFilter(currentTarget.value)}
        />
      )}
      <ul>
        {sortedByName(
          members.filter(({ memberId }) => (nameOf(memberId) + memberId).includes(filter)),
          nameOf,
        ).map(({ memberId, subscribed }) => {
          const name = nameOf(memberId);
          const isOpen = memberId === openId;
          return (
            <li key={memberId}>
              <div class="control">
                <button
                  class="member"
                  aria-expanded={isOpen}
                  aria-label={`Topics of ${name}`}
                  title={`Choose the topics of ${printable(memberId)}`}
                  onClick={() => setOpenId(isOpen ? undefined : memberId)}
                >
                  <Icon name={isOpen ? 'chevron-down' : 'chevron-right'} />
                  <Name text={name} />
                </button>
                {present.has(memberId) ? (
                  <select
                    aria-label={`What ${name} does`}
                    value={remove.includes(memberId) ? 'leaves' : pause.includes(memberId) ? 'pauses' : 'stays'}
                    onChange={({ currentTarget }) => setFate(memberId, currentTarget.value)}
                  >
                    <option value="stays">stays</option>
                    <option value="leaves">leaves</option>
                    <option value="pauses">pauses, returns</option>
                  </select>
                ) : (
                  <span class="muted">joins</span>
                )}
              </div>
              {isOpen && (
                <div class="subscription" role="group" aria-label={`Topics of ${name}`}>
                  {topics.map((topic) => (
                    <label key={topic}>
                      <input
                        type="checkbox"
                        checked={subscribed.includes(topic)}
                        onChange={({ currentTarget }) =>
                          setTopics(memberId, toggled(subscribed, topic, currentTarget.checked))
                        }
                      />
                      {printable(topic)}
                    </label>
                  ))}
                </div>
              )}
            </li>
          );
        })}
      </ul>
      <div class="control">
        <span>New members</span>
        <NumberBox
          label="New members"
          value={add}
          most={1000}
          onChange={(value) => onChange({ ...scenario, add: value })}
        />
      </div>
    </fieldset>
  );
}

function toggled(list: string[], item: string, isIn: boolean): string[] {
  return [...list.filter((each) => each !== item), ...(isIn ? [item] : [])];
}
